import { signedWithRs256, sixMinutesExpired } from '../kit/defects/fapi-tokens.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import { fapi2 } from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { fapi } from '../kit/specs.ts'

export const fapiIdToken = defineRule({
  id: 'fapi2/id-token',
  title: 'Holds an ID token to the limits of FAPI 2.0',
  finding: 'Accepts an ID token beyond the limits of FAPI 2.0',
  level: 'must',
  spec: fapi('5.4.1'),
  risk: 'The client takes an algorithm, or a token of an age, that its ecosystem has ruled out.',
  fix: 'Allow only PS256, ES256 or EdDSA, and at most five minutes of leeway.',
  onlyWith: ['fapi2'],
  needs: [fapi2],
  ratings: { otherwise: onlyFromOp },
  cases: { rs256: signedWithRs256, 'exp-six-minutes': sixMinutesExpired },
})
