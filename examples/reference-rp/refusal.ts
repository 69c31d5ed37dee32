class Refusal extends Error {}

/** The token could not be parsed or decrypted at all. */
export class Unreadable extends Refusal {}

export function ensure(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Refusal(problem)
}

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
