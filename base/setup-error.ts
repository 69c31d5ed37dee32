import { membersOf, textOf } from './members.ts'
/** A problem that the user can fix. Its message names the cause and the fix, and is shown without a stack trace. */
export class SetupError extends Error {
  override name = 'SetupError'
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

export const codeOf = (error: unknown): string | undefined => textOf(membersOf(error).code)
