const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null

/** The members of a value from outside. One that is no object has none. */
export const membersOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {})

export const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)
