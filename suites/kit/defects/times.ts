import type { Fault, JwtDraft, LoginContext } from '../../../mock-op/messages/messages.ts'
import { type Case, refuses } from '../rp/rules.ts'
import type { Twin, Unmasking } from '../rule.ts'
import { claim, type Edit, idToken, MINUTE } from './edits.ts'

/** So far from now, and further by the tolerance that the user declared. */
export const ago =
  (seconds: number) =>
  ({ now, policy }: LoginContext) =>
    now - seconds - (policy.clockTolerance ?? 0)
export const ahead =
  (seconds: number) =>
  ({ now, policy }: LoginContext) =>
    now + seconds + (policy.clockTolerance ?? 0)

const issuedBefore = (seconds: number): Edit<JwtDraft> => claim('iat', ago(seconds + MINUTE))

/** An RP that never reads the clock may still refuse an exp that comes before iat. */
export const expiredAfterIat = (seconds: number): Edit<JwtDraft>[] => [
  claim('exp', ago(seconds)),
  issuedBefore(seconds),
]

export const tolerated = (change: string, fault: Fault): Twin => ({ change, fault, mayBeRefused: true })

/** For `expiredAfterIat`, which an RP may refuse for the age of its iat alone. */
export const oldIat = (token: (edit: Edit<JwtDraft>) => Fault, seconds: number): Unmasking => ({
  twin: tolerated('an iat some minutes ago', token(issuedBefore(seconds))),
  variants: { 'with a fresh iat': token(claim('exp', ago(seconds))) },
})

// Core 2 wants a JSON number. An RP that reads the right time out of a string does no harm.
export const inQuotes = (name: string): Case =>
  refuses(`${name} is the right time, as a string`, idToken(claim(name, (_, claims) => String(claims[name]))), {
    level: 'may',
  })
