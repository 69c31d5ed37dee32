import type { Fault, JwtDraft, LoginContext } from '../../mock-op/messages/messages.ts'
import { claim, DAY, type Edit, HOUR, idToken, MINUTE, without } from '../edits.ts'
import { accepts, type Case, type CaseOptions, defineRule, refuses, type Twin } from '../rule.ts'
import { core, rfc } from '../specs.ts'

/** So far from now, and further by the tolerance that the user declared. */
export const ago =
  (seconds: number) =>
  ({ now, policy }: LoginContext) =>
    now - seconds - (policy.clockTolerance ?? 0)
const ahead =
  (seconds: number) =>
  ({ now, policy }: LoginContext) =>
    now + seconds + (policy.clockTolerance ?? 0)

// Core 2 allows leeway of "usually no more than a few minutes".
const justExpired = (context: LoginContext): number =>
  ago(context.policy.clockTolerance === undefined ? 10 * MINUTE : MINUTE)(context)

const issuedBefore = (seconds: number): Edit<JwtDraft> => claim('iat', ago(seconds + MINUTE))

/** An RP that never reads the clock may still refuse an exp that comes before iat. */
export const expiredAfterIat = (seconds: number): Edit<JwtDraft>[] => [
  claim('exp', ago(seconds)),
  issuedBefore(seconds),
]

const tolerated = (change: string, fault: Fault): Twin => ({ change, fault, mayBeRefused: true })

/** For `expiredAfterIat`, which an RP may refuse for the age of its iat alone. */
export const oldIat = (token: (edit: Edit<JwtDraft>) => Fault, seconds: number): CaseOptions => ({
  twin: tolerated('an iat some minutes ago', token(issuedBefore(seconds))),
  variants: { 'with a fresh iat': token(claim('exp', ago(seconds))) },
})

const beforeIat: CaseOptions = {
  caveat: () => 'This exp is also before iat, which alone may be what was refused. Another case has it after iat.',
}

const justBeforeExpiry = claim('iat', (context) => justExpired(context) - MINUTE)
const [inTwoHours, afterTomorrow] = [claim('exp', ahead(2 * HOUR)), claim('exp', ahead(DAY + HOUR))]

// Core 2 wants a JSON number. An RP that reads the right time out of a string does no harm.
const inQuotes = (name: string): Case =>
  refuses(`${name} is the right time, as a string`, idToken(claim(name, (_, claims) => String(claims[name]))), {
    level: 'may',
  })

export const expiry = defineRule({
  id: 'id-token/exp',
  title: 'Refuses an expired ID token',
  level: 'must',
  spec: core('3.1.3.7', { step: 9 }),
  risk: 'A token that leaked once signs its holder in for ever.',
  fix: 'Require exp and compare it with the clock, with a few minutes of leeway at most.',
  cases: {
    past: refuses('exp is an hour ago, and iat is fresh', idToken(claim('exp', ago(HOUR))), beforeIat),
    'just-past': refuses(
      'exp is ten minutes ago, or a minute beyond a declared clockTolerance',
      idToken(claim('exp', justExpired)),
      beforeIat,
    ),
    // An RP may refuse the two above only because exp comes before iat.
    'past-after-iat': refuses(
      'exp is just past, and iat is a minute before it',
      idToken(claim('exp', justExpired), justBeforeExpiry),
      { twin: tolerated('an iat some minutes ago', idToken(justBeforeExpiry)) },
    ),
    missing: refuses('exp is absent', idToken(without('exp'))),
    zero: refuses('exp is 0', idToken(claim('exp', 0)), beforeIat),
    'not-a-number': refuses('exp is a word', idToken(claim('exp', 'never'))),
    'numeric-string': inQuotes('exp'),
  },
})

export const notBefore = defineRule({
  id: 'id-token/nbf',
  title: 'Refuses an ID token that is not valid yet',
  level: 'must',
  spec: rfc(7519, '4.1.5'),
  risk: 'A token is honoured before the time that its issuer set.',
  fix: 'When nbf is present, compare it with the clock, with a few minutes of leeway at most.',
  cases: {
    future: refuses(
      'nbf is half an hour ahead, and exp is after it',
      idToken(claim('nbf', ahead(HOUR / 2)), inTwoHours),
      { twin: tolerated('an exp two hours ahead', idToken(inTwoHours)) },
    ),
    past: accepts('nbf is a minute ago', idToken(claim('nbf', ({ now }) => now - MINUTE))),
  },
})

export const issuedAt = defineRule({
  id: 'id-token/iat',
  title: 'Refuses an ID token without its time of issue',
  level: 'must',
  spec: core('2'),
  risk: 'The age of the token cannot be judged.',
  fix: 'Require iat, and require that it is a number.',
  cases: {
    missing: refuses('iat is absent', idToken(without('iat'))),
    'not-a-number': refuses('iat is a word', idToken(claim('iat', 'recently'))),
    'numeric-string': inQuotes('iat'),
  },
})

export const issuedAtWindow = defineRule({
  id: 'id-token/iat-window',
  title: 'Refuses an ID token issued far from now',
  level: 'may',
  spec: core('3.1.3.7', { step: 10 }),
  risk: 'A long-lived token can be replayed for all of its life.',
  fix: 'Refuse a token whose iat is more than some minutes from the clock.',
  cases: {
    'far-past': refuses('iat is a day ago', idToken(claim('iat', ago(DAY)))),
    'far-future': refuses('iat is a day ahead, and exp is after it', idToken(claim('iat', ahead(DAY)), afterTomorrow), {
      twin: tolerated('an exp a day ahead', idToken(afterTomorrow)),
    }),
  },
})
