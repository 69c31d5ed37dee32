import { squeezed } from '../../../reports/plain-text.ts'

/** How a login of this app ends. Calibration fills it in. */
export interface Habits {
  /** What it prints only for a signed-in user. Without it, the exit code tells. */
  text?: string
  /** A failed login may exit 0 too. */
  failsCleanly?: boolean
  /** It goes on running after a login, as a desktop app does. */
  staysUp?: boolean
  /** How long it must be quiet before it counts as done. */
  quietMs: number
}

/** What is known of a login so far. */
export interface Progress {
  output: string
  /** Absent while the app runs. A signal leaves no code. */
  ending?: { code?: number; text: string }
  /** Since it last printed, answered the callback or asked the OP for something. */
  quietMs: number
  /** It has sent the code to the OP. */
  hasRedeemed: boolean
  /** It has printed something since, or answered the callback with an error. */
  hasSpokenSince: boolean
}

/** `unclear` is final. With nothing, the login is still under way. */
export type Outcome = 'signed-in' | 'signed-out' | 'unclear'

/** A shell reports a command that a signal killed as 128 and that signal: an abort, a kill or a segfault. */
const CRASHES = [134, 137, 139]

export function outcomeOf(progress: Progress, habits: Habits): Outcome | undefined {
  const { output, ending, hasRedeemed, hasSpokenSince } = progress
  const { text, failsCleanly, staysUp } = habits
  if (text !== undefined && squeezed(output).includes(squeezed(text))) return 'signed-in'
  if (ending) {
    if (ending.code === undefined || CRASHES.includes(ending.code)) return 'unclear'
    if (ending.code !== 0) return 'signed-out'
    if (text === undefined) return 'signed-in'
    return failsCleanly ? 'signed-out' : 'unclear'
  }
  if (progress.quietMs < habits.quietMs) return undefined
  // One that ignores a callback waits for the next. One that has the tokens and says nothing may be hung, or slow.
  return !hasRedeemed || (staysUp && hasSpokenSince) ? 'signed-out' : undefined
}
