import { claim, DAY, HOUR, idToken } from '../kit/defects/edits.ts'
import { ago, ahead, tolerated } from '../kit/defects/times.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const afterTomorrow = claim('exp', ahead(DAY + HOUR))

export const issuedAtWindow = defineRule({
  id: 'id-token/iat-window',
  title: 'Refuses an ID token issued far from now',
  finding: 'Accepts an ID token that was issued far from now',
  level: 'may',
  spec: core('3.1.3.7', { step: 10 }),
  risk: 'A long-lived token can be replayed for all of its life.',
  fix: 'Refuse a token whose iat is more than some minutes from the clock.',
  ratings: { otherwise: onlyFromOp },
  cases: {
    'far-past': refuses('iat is a day ago', idToken(claim('iat', ago(DAY)))),
    'far-future': refuses('iat is a day ahead, and exp is after it', idToken(claim('iat', ahead(DAY)), afterTomorrow), {
      twin: tolerated('an exp a day ahead', idToken(afterTomorrow)),
    }),
  },
})
