import { signedByPair } from '../../../mock-op/tokens/signers.ts'
import { refuses } from '../rp/rules.ts'
import { core, practice } from '../specs.ts'
import { edit, idToken, MINUTE } from './edits.ts'
import { expiredAfterIat, oldIat } from './times.ts'

export const signedWithRs256 = refuses(
  'alg is RS256, with a good signature by a published key',
  idToken(
    edit(['signature', 'header.alg', 'header.kid'], async (draft, { keys }) =>
      signedByPair(draft, await keys.get('RS256'), "the OP's published RS256 key"),
    ),
  ),
)

/** The OpenID Foundation's suite draws the line here. Core says only "a few minutes". */
export const sixMinutesExpired = refuses(
  'exp is six minutes ago, and iat is before it',
  idToken(...expiredAfterIat(6 * MINUTE)),
  { level: 'should', ...oldIat(idToken, 6 * MINUTE), spec: practice(core('2')) },
)
