import type { LoginContext } from '../../mock-op/messages/messages.ts'
import { claim, HOUR, idToken, MINUTE, without } from '../kit/defects/edits.ts'
import { ago, inQuotes, tolerated } from '../kit/defects/times.ts'
import { replayed } from '../kit/impact/logins.ts'
import { each, onlyFromOp } from '../kit/impact/rating.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

// Core 2 allows leeway of "usually no more than a few minutes".
const justExpired = (context: LoginContext): number =>
  ago(context.policy.clockTolerance === undefined ? 10 * MINUTE : MINUTE)(context)

const beforeIat: CaseOptions = {
  caveat: 'This exp is also before iat, which alone may be what was refused. Another case has it after iat.',
}

const justBeforeExpiry = claim('iat', (context) => justExpired(context) - MINUTE)
export const expiry = defineRule({
  id: 'id-token/exp',
  title: 'Refuses an expired ID token',
  finding: 'Accepts an ID token with no usable exp',
  level: 'must',
  spec: core('3.1.3.7', { step: 9 }),
  risk: 'A token that leaked once signs its holder in for ever.',
  fix: 'Require exp and compare it with the clock, with a few minutes of leeway at most.',
  ratings: {
    ...each(['past', 'just-past', 'past-after-iat'], replayed('who has got hold of an old ID token')),
    otherwise: onlyFromOp,
  },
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
