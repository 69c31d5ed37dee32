import type { Fault, JwtDraft } from '../../mock-op/messages/messages.ts'
import { keepsTheCode } from '../kit/defects/callbacks.ts'
import { claim, type Edit, MINUTE, OTHER_CLIENT, OTHER_ISSUER, without } from '../kit/defects/edits.ts'
import { algNone, algNoneWithKid, forgedSignature, withKid } from '../kit/defects/forgeries.ts'
import { ago } from '../kit/defects/times.ts'
import { low } from '../kit/impact/rating.ts'
import { anyFapi, need } from '../kit/rp/needs.ts'
import { accepts, type Case, type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { openid } from '../kit/specs.ts'

const response = (jarm: Edit<JwtDraft>): Fault => ({ jarm })

// The parameters must not be processed before every check has passed, so redeeming the code is acceptance too.
const bad = (description: string, jarm: Edit<JwtDraft>, options?: CaseOptions): Case =>
  refuses(description, response(jarm), { scenario: keepsTheCode, ...options })

export const jarm = defineRule({
  id: 'fapi2/jarm',
  title: 'Validates an authorization response that comes as a JWT',
  finding: 'Does not validate a response JWT as it should',
  level: 'must',
  spec: openid('JARM 2.4', 'oauth-v2-jarm', 'section-2.4'),
  risk: 'The signature on the response protects nothing: a forged or replayed one is taken.',
  fix: 'Check iss, aud, exp and the signature of the response JWT before you use its code, and refuse alg none.',
  onlyWith: ['fapi1', 'fapi2'],
  needs: [
    anyFapi,
    need(({ request }) => request.response_mode?.endsWith('jwt'), 'Applies when the RP sends response_mode=jwt.'),
  ],
  ratings: { otherwise: low('Nobody, as long as PKCE ties the code to the browser.') },
  cases: {
    valid: accepts('the response JWT has an unknown claim, trace', response(claim('trace', 'abc'))),
    'iss-wrong': bad('iss names another issuer', claim('iss', OTHER_ISSUER)),
    'iss-missing': bad('iss is absent', without('iss')),
    'aud-wrong': bad('aud names another client', claim('aud', OTHER_CLIENT)),
    'aud-missing': bad('aud is absent', without('aud')),
    expired: bad('exp is ten minutes ago', claim('exp', ago(10 * MINUTE))),
    // RFC 7519 4.1.4 allows a few minutes of leeway. The OpenID Foundation's suite allows five.
    'exp-six-minutes': bad('exp is six minutes ago', claim('exp', ago(6 * MINUTE)), { level: 'should' }),
    'exp-missing': bad('exp is absent', without('exp')),
    'signature-invalid': bad('another key made the signature', forgedSignature),
    'alg-none': bad('alg is none', algNone(), withKid(response(algNoneWithKid()))),
  },
})
