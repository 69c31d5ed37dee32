import { claim, HOUR, idToken, MINUTE } from '../kit/defects/edits.ts'
import { ahead, tolerated } from '../kit/defects/times.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { rfc } from '../kit/specs.ts'

const inTwoHours = claim('exp', ahead(2 * HOUR))

export const notBefore = defineRule({
  id: 'id-token/nbf',
  title: 'Refuses an ID token that is not valid yet',
  finding: 'Does not go by the nbf of an ID token',
  level: 'should',
  spec: rfc(7519, '4.1.5'),
  risk: 'A token is honoured before the time that its issuer set.',
  fix: 'When nbf is present, compare it with the clock, with a few minutes of leeway at most.',
  note: 'Core does not name nbf, and lets an RP ignore a claim that it does not understand.',
  ratings: { otherwise: onlyFromOp },
  cases: {
    future: refuses(
      'nbf is half an hour ahead, and exp is after it',
      idToken(claim('nbf', ahead(HOUR / 2)), inTwoHours),
      { twin: tolerated('an exp two hours ahead', idToken(inTwoHours)) },
    ),
    past: accepts('nbf is a minute ago', idToken(claim('nbf', ({ now }) => now - MINUTE)), { level: 'must' }),
  },
})
