import { signedByPair } from '../../mock-op/tokens/signers.ts'
import { edit, idToken, MINUTE } from '../kit/defects/edits.ts'
import { expiredAfterIat, oldIat } from '../kit/defects/times.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import { fapi2 } from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core, fapi, practice } from '../kit/specs.ts'

export const fapiIdToken = defineRule({
  id: 'fapi2/id-token',
  title: 'Holds an ID token to the limits of FAPI 2.0',
  finding: 'Accepts an ID token beyond the limits of FAPI 2.0',
  level: 'must',
  spec: fapi('5.4.1'),
  risk: 'The client takes an algorithm, or a token of an age, that its ecosystem has ruled out.',
  fix: 'Allow only PS256, ES256 or EdDSA, and at most five minutes of leeway.',
  profile: 'fapi2',
  needs: [fapi2],
  ratings: { otherwise: onlyFromOp },
  cases: {
    rs256: refuses(
      'alg is RS256, with a good signature by a published key',
      idToken(
        edit(['signature', 'header.alg', 'header.kid'], async (draft, { keys }) =>
          signedByPair(draft, await keys.get('RS256'), "the OP's published RS256 key"),
        ),
      ),
    ),
    // The OpenID Foundation's suite draws the line here. Core says only "a few minutes".
    'exp-six-minutes': refuses(
      'exp is six minutes ago, and iat is before it',
      idToken(...expiredAfterIat(6 * MINUTE)),
      { level: 'should', ...oldIat(idToken, 6 * MINUTE), spec: practice(core('2')) },
    ),
  },
})
