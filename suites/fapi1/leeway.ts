import { sixMinutesExpired } from '../kit/defects/fapi-tokens.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import { fapi1 } from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { core, practice } from '../kit/specs.ts'

export const advancedLeeway = defineRule({
  id: 'fapi1/leeway',
  title: 'Allows an expired ID token five minutes at most',
  finding: 'Accepts an ID token that expired over five minutes ago',
  level: 'should',
  spec: practice(core('2')),
  risk: "The client does not pass the OpenID Foundation's FAPI plans.",
  fix: 'Allow at most five minutes of leeway.',
  onlyWith: ['fapi1'],
  needs: [fapi1],
  ratings: { otherwise: onlyFromOp },
  cases: { 'exp-six-minutes': sixMinutesExpired },
})
