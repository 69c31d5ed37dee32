import { idToken } from '../kit/defects/edits.ts'
import { encrypted } from '../kit/defects/encryption.ts'
import { signedWithRs256 } from '../kit/defects/fapi-tokens.ts'
import { low, onlyFromOp } from '../kit/impact/rating.ts'
import { rsaEncryption } from '../kit/needs.ts'
import { fapi1 } from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { fapiAdvanced } from '../kit/specs.ts'

export const advancedAlgorithms = defineRule({
  id: 'fapi1/algorithms',
  title: 'Refuses the algorithms that FAPI 1.0 rules out',
  finding: 'Accepts an algorithm that FAPI 1.0 rules out',
  level: 'must',
  spec: fapiAdvanced('8.6'),
  risk: "The client takes a signature that its ecosystem has ruled out, or its RSA key can be probed through RSA1_5's padding.",
  fix: 'Allow only PS256 or ES256 for signatures, and only the registered algorithm for encryption.',
  onlyWith: ['fapi1'],
  needs: [fapi1],
  ratings: {
    rs256: onlyFromOp,
    'rsa1-5': low('Nobody, unless its answers also tell a bad padding from other errors.'),
  },
  cases: {
    rs256: signedWithRs256,
    'rsa1-5': refuses(
      "the token is encrypted to the RP's key with RSA1_5",
      idToken(encrypted(async (valid) => ({ ...valid, alg: 'RSA1_5' }))),
      {
        spec: fapiAdvanced('8.6.1'),
        caveat: 'A runtime that has no RSA1_5, such as Node, refuses this whatever the code allows.',
        needs: [rsaEncryption],
      },
    ),
  },
})
