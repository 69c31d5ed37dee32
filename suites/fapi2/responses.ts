import type { Fault, JwtDraft } from '../../mock-op/messages/messages.ts'
import { signedByPair } from '../../mock-op/tokens/signers.ts'
import { claim, type Edit, edit, idToken, MINUTE, OTHER_CLIENT, OTHER_ISSUER, without } from '../edits.ts'
import { algNone, algNoneWithKid, forgedSignature, withKid } from '../forgeries.ts'
import { ago, expiredAfterIat, oldIat } from '../id-token/time.ts'
import { keepsTheCode } from '../login/callback.ts'
import { need } from '../needs.ts'
import { accepts, type Case, type CaseOptions, defineRule, refuses } from '../rule.ts'
import { fapi, openid } from '../specs.ts'

const sixMinutesAgo = claim('exp', ago(6 * MINUTE))

export const fapiIdToken = defineRule({
  id: 'fapi2/id-token',
  title: 'Holds an ID token to the limits of FAPI 2.0',
  level: 'must',
  spec: fapi('5.4.1'),
  risk: 'The client takes an algorithm, or a token of an age, that its ecosystem has ruled out.',
  fix: 'Allow only PS256, ES256 or EdDSA, and at most five minutes of leeway.',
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
      { level: 'should', ...oldIat(idToken, 6 * MINUTE) },
    ),
  },
})

const response = (jarm: Edit<JwtDraft>): Fault => ({ jarm })

// The parameters must not be processed before every check has passed, so redeeming the code is acceptance too.
const bad = (description: string, jarm: Edit<JwtDraft>, options?: CaseOptions): Case =>
  refuses(description, response(jarm), { scenario: keepsTheCode, ...options })

export const jarm = defineRule({
  id: 'fapi2/jarm',
  title: 'Validates an authorization response that comes as a JWT',
  level: 'must',
  spec: openid('JARM 2.4', 'oauth-v2-jarm', 'section-2.4'),
  risk: 'The signature on the response protects nothing: a forged or replayed one is taken.',
  fix: 'Check iss, aud, exp and the signature of the response JWT before you use its code, and refuse alg none.',
  needs: [
    need(({ request }) => request.response_mode?.endsWith('jwt'), 'Applies when the RP sends response_mode=jwt.'),
  ],
  cases: {
    valid: accepts('the response JWT has an unknown claim, trace', response(claim('trace', 'abc'))),
    'iss-wrong': bad('iss names another issuer', claim('iss', OTHER_ISSUER)),
    'iss-missing': bad('iss is absent', without('iss')),
    'aud-wrong': bad('aud names another client', claim('aud', OTHER_CLIENT)),
    'aud-missing': bad('aud is absent', without('aud')),
    expired: bad('exp is six minutes ago', sixMinutesAgo),
    'exp-missing': bad('exp is absent', without('exp')),
    'signature-invalid': bad('another key made the signature', forgedSignature),
    'alg-none': bad('alg is none', algNone(), withKid(response(algNoneWithKid()))),
  },
})
