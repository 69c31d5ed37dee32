import { z } from 'zod'

/** Values that only a .ts or .js config can hold. The JSON Schema leaves them out. */
export const codeOnly = new Set<unknown>()

export function code<T>(
  isValid: (value: unknown) => boolean = (value) => typeof value === 'function',
): z.ZodType<T, T> {
  const schema = z.custom<T>(isValid, 'must be a function')
  codeOnly.add(schema)
  return schema
}
