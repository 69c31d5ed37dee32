import * as needs from './kit/rp/needs.ts'
import type { Need } from './kit/rp/rules.ts'
import type { RpFacts } from './kit/rp/stage.ts'

/** A module of the OpenID Foundation's suite, and the cases that rehearse it. */
export interface OidfModule {
  name: string
  plans: PlanName[]
  cases: string[]
  /** One of the cases is enough: which one applies depends on the RP. */
  anyCase?: boolean
  /** How the RP must be set up for these cases to stand for the module. */
  needs?: Need[]
  /** For which RPs the official plan insists on a pass. By default, for all. */
  required?: (rp: RpFacts) => unknown
  /** Where our verdict asks for more than the module's, or why there is no case. */
  note?: string
}

const flow = (holds: (type: string) => boolean, name: string): Need =>
  needs.need(({ request }) => holds(request.response_type ?? ''), `The plan is for an RP that uses ${name}.`)
const formPost = needs.need(
  ({ request }) => request.response_mode === 'form_post',
  'The plan is for an RP that sends response_mode=form_post.',
)

/** Each plan, with what it takes for granted of the RP. */
export const PLANS = {
  basic: [flow((type) => type === 'code', 'response_type=code')],
  implicit: [flow((type) => !type.includes('code'), 'the implicit flow')],
  hybrid: [flow((type) => type.startsWith('code '), 'the hybrid flow')],
  'form-post': [formPost],
  config: [],
  dynamic: [
    needs.need(
      ({ features }) => features.dynamicRegistration,
      'The plan needs dynamicRegistration: true in the config.',
    ),
  ],
  '3rd-party-init': [],
  refresh: [],
  'rp-logout': [],
  frontchannel: [],
  backchannel: [],
  session: [],
  fapi2: [],
} satisfies Record<string, Need[]>

export const PLAN_NAMES = Object.keys(PLANS).filter((name): name is PlanName => name in PLANS)

export type PlanName = keyof typeof PLANS

type More = Omit<OidfModule, 'name' | 'plans' | 'cases'>

const named =
  (prefix: string, ...plans: PlanName[]) =>
  (name: string, cases: string, more: More = {}): OidfModule => ({
    name: prefix + name,
    plans,
    cases: cases.split(' ').filter(Boolean),
    ...more,
  })

const oidcc = (...plans: PlanName[]) => named('oidcc-client-test', ...plans)
const flows = oidcc('basic', 'implicit', 'hybrid', 'form-post')
const front = oidcc('implicit', 'hybrid', 'form-post')
const hybrid = oidcc('hybrid', 'form-post')
const config = oidcc('config', 'dynamic')
const dynamic = oidcc('dynamic')
const unplanned = oidcc()
const backChannel = named('oidcc-client-test-rp-backchannel-rpinitlogout', 'backchannel')
const fapi = named('fapi2-security-profile-final-client-', 'fapi2')

const VALID = 'id-token/valid/plain'
const never = (): boolean => false
const alg = (name: string): Need[] => [needs.signingAlg((it) => it === name, name)]
const gets =
  (...names: string[]) =>
  ({ responseParams }: RpFacts): boolean =>
    names.every((name) => responseParams.includes(name))
const redeems = ({ clientAuth }: RpFacts): boolean => clientAuth !== undefined
const sent =
  (name: string) =>
  ({ request }: RpFacts): unknown =>
    request[name]
const usesJarm = ({ request }: RpFacts): unknown => request.response_mode?.endsWith('jwt')
const signedAs = (name: string): Need[] => [
  needs.need(({ requestObject }) => requestObject?.alg === name, `Applies when the request object has alg ${name}.`),
]
const tokenIn = (place: string): Need[] => [
  needs.need((rp) => rp.userinfoTokenIn === place, `Applies when the RP sends its token to UserInfo in the ${place}.`),
]

const SESSION = "The session must be gone, and another user's must not."
const KEPT: More = { note: 'The session must still be there, and must end on a valid token afterwards.' }
const jarm = (name: string, id: string): OidfModule =>
  fapi(`test-ensure-jarm-${name}`, `fapi2/jarm/${id}`, { required: usesJarm })

export const OIDF_MODULES: OidfModule[] = [
  flows('', VALID),
  flows('-invalid-iss', 'id-token/iss/suffix'),
  flows('-missing-sub', 'id-token/sub/missing'),
  flows('-invalid-aud', 'id-token/aud/substring id-token/aud/wrong', {
    note: 'One token has an azp that names the client.',
  }),
  flows('-missing-iat', 'id-token/iat/missing'),
  // An RP that checks no signature from the token endpoint passes these by not looking at the keys.
  flows('-kid-absent-single-jwks', 'keys/selection/kid-absent-single', {
    required: ({ fetches, restartable }) => !restartable || fetches.jwks !== 'never',
  }),
  flows('-kid-absent-multiple-jwks', 'keys/ambiguous/kid-absent-multiple', { required: never }),
  flows('-idtoken-sig-rs256', VALID, { needs: alg('RS256') }),
  oidcc('basic', 'form-post', 'config', 'dynamic')('-idtoken-sig-none', VALID, { needs: alg('none'), required: never }),
  flows('-invalid-sig-rs256', 'id-token/signature/invalid', {
    needs: alg('RS256'),
    required: gets('id_token'),
    note: 'Taking it from the token endpoint is a warning.',
  }),
  flows('-userinfo-invalid-sub', 'userinfo/sub/suffix', {
    required: (rp) => redeems(rp) || gets('access_token')(rp),
    note: 'The module passes once UserInfo is called. Here the data must not be used.',
  }),
  flows('-nonce-invalid', 'id-token/nonce/suffix'),
  flows('-scope-userinfo-claims', 'userinfo/request/scope-claims', {
    required: (rp) => redeems(rp) || gets('access_token')(rp),
  }),
  oidcc('basic', 'hybrid', 'form-post')('-client-secret-basic', VALID, {
    needs: [
      needs.need(
        ({ clientAuth }) => clientAuth === 'client_secret_basic',
        'Applies when the RP uses client_secret_basic.',
      ),
    ],
    required: redeems,
  }),
  front('-nonce-unless-code-flow', 'id-token/nonce/missing', {
    required: ({ request }) => request.response_type !== 'code',
    note: 'The RP must also require the nonce back.',
  }),
  front('-invalid-athash', 'front-channel/hash/at-hash-wrong', { required: gets('id_token', 'access_token') }),
  front('-missing-athash', 'front-channel/hash/at-hash-missing', { required: gets('id_token', 'access_token') }),
  hybrid('-invalid-chash', 'front-channel/hash/c-hash-wrong', { required: gets('id_token', 'code') }),
  hybrid('-missing-chash', 'front-channel/hash/c-hash-missing', { required: gets('id_token', 'code') }),
  config('-discovery-openid-config', 'discovery/issuer/moved-endpoints', {
    note: 'The RP must also use the endpoints.',
  }),
  config('-discovery-jwks-uri-keys', 'discovery/issuer/moved-endpoints', { needs: [needs.readsAfresh('jwks')] }),
  config('-discovery-issuer-mismatch', 'discovery/issuer/mismatch'),
  config('-signing-key-rotation-just-before-signing', 'keys/rotation/sudden'),
  config('-signing-key-rotation', 'keys/rotation/sudden keys/rotation/announced'),
  dynamic('-discovery-webfinger-acct', 'registration/dynamic/webfinger-acct'),
  dynamic('-discovery-webfinger-url', 'registration/dynamic/webfinger-url', {
    note: 'The identifier has a fragment to drop.',
  }),
  dynamic('-dynamic-registration', 'registration/dynamic/register', { note: 'A login must work afterwards.' }),
  dynamic('-request-uri-signed-rs256', 'request/object/by-reference', {
    needs: signedAs('RS256'),
    required: ({ requestObject }) => requestObject?.alg !== 'none',
  }),
  dynamic('-request-uri-signed-none', 'request/object/by-reference', {
    needs: signedAs('none'),
    required: ({ requestObject }) => requestObject?.alg === 'none',
  }),
  dynamic('-userinfo-signed', 'userinfo/jwt/signed', {
    note: 'The RP must show the data. The rule userinfo/jwt also tests the signature.',
  }),
  oidcc('3rd-party-init')('-3rd-party-init-login', 'registration/dynamic/third-party-login'),
  oidcc('refresh')('-refresh-token', 'refresh/id-token/valid'),
  oidcc('refresh')('-refresh-token-invalid-issuer', 'refresh/id-token/iss-differs'),
  oidcc('refresh')('-refresh-token-invalid-sub', 'refresh/id-token/sub-differs'),
  oidcc('rp-logout')('-rp-init-logout', 'logout/rp-initiated/request logout/rp-initiated/session-ended', {
    note: SESSION,
  }),
  oidcc('rp-logout')('-rp-init-logout-other-state', 'logout/rp-initiated/state-wrong', {
    required: never,
    note: 'No session may be left.',
  }),
  oidcc('rp-logout')('-rp-init-logout-no-state', 'logout/rp-initiated/state-missing', {
    required: never,
    note: 'No session may be left.',
  }),
  oidcc('frontchannel')('-rp-frontchannel-rpinitlogout', 'logout/rp-initiated/request logout/front-channel/valid', {
    note: SESSION,
  }),
  backChannel('', 'logout/rp-initiated/request logout/back-channel/valid', { note: SESSION }),
  backChannel('-alg-none', 'logout/back-channel/alg-none', KEPT),
  backChannel('-no-event', 'logout/back-channel/events-missing', KEPT),
  backChannel('-with-nonce', 'logout/back-channel/nonce-present', KEPT),
  backChannel('-wrong-alg', 'logout/back-channel/alg-wrong', KEPT),
  backChannel('-wrong-aud', 'logout/back-channel/aud-wrong', KEPT),
  backChannel('-wrong-event', 'logout/back-channel/events-wrong', KEPT),
  backChannel('-wrong-iss', 'logout/back-channel/iss-wrong', KEPT),
  oidcc('session')('-session-management', 'logout/session-check/changed', { note: 'The session must be gone.' }),
  fapi(
    'test-happy-path',
    `${VALID} fapi2/request/par fapi2/request/pkce fapi2/request/client-authentication fapi2/request/sender-constrained`,
  ),
  fapi('test-discovery-issuer-mismatch', 'discovery/issuer/mismatch'),
  fapi('test-invalid-iss', 'id-token/iss/suffix'),
  fapi('test-invalid-aud', 'id-token/aud/substring id-token/aud/wrong'),
  fapi('test-invalid-secondary-aud', 'id-token/aud-trust/extra-untrusted-no-azp'),
  fapi('test-invalid-null-alg', 'id-token/alg-none/plain'),
  fapi('test-invalid-alternate-alg', 'fapi2/id-token/rs256'),
  fapi('test-invalid-expired-exp', 'fapi2/id-token/exp-six-minutes'),
  fapi('test-invalid-missing-exp', 'id-token/exp/missing'),
  fapi('test-invalid-missing-aud', 'id-token/aud/missing'),
  fapi('test-invalid-missing-iss', 'id-token/iss/missing'),
  fapi('test-valid-aud-as-array', 'id-token/valid/aud-array'),
  fapi('test-invalid-nonce', 'id-token/nonce/suffix', { required: sent('nonce') }),
  fapi('test-invalid-missing-nonce', 'id-token/nonce/missing', { required: sent('nonce') }),
  fapi('test-invalid-authorization-response-iss', 'callback/iss/wrong', { required: (rp) => !usesJarm(rp) }),
  fapi('test-remove-authorization-response-iss', 'callback/iss/missing', { required: (rp) => !usesJarm(rp) }),
  fapi(
    'test-ensure-authorization-response-with-invalid-state-fails',
    'callback/state/wrong callback/state/unexpected',
    { anyCase: true },
  ),
  fapi('test-ensure-authorization-response-with-invalid-missing-state-fails', 'callback/state/missing', {
    required: sent('state'),
  }),
  fapi('test-token-endpoint-response-without-expires_in', 'token-response/valid/no-expires-in'),
  fapi('test-token-type-case-insensitivity', 'token-response/valid/type-mixed-case'),
  fapi(
    'test-rs-dpop-auth-scheme-case-insensitivity',
    'fapi2/dpop/scheme-case fapi2/dpop/server-nonce fapi2/dpop/resource-nonce',
    { required: ({ usesDpop }) => usesDpop },
  ),
  fapi('test-happy-path-no-dpop-nonce', 'fapi2/dpop/proof', { required: ({ usesDpop }) => usesDpop }),
  fapi('test-invalid-openbanking-intent-id', '', {
    required: never,
    note: 'It belongs to UK Open Banking, whose consent API the mock OP does not have.',
  }),
  fapi('refresh-token-test', 'refresh/id-token/rotated', { required: never }),
  jarm('without-iss-fails', 'iss-missing'),
  jarm('with-invalid-iss-fails', 'iss-wrong'),
  jarm('without-aud-fails', 'aud-missing'),
  jarm('with-invalid-aud-fails', 'aud-wrong'),
  jarm('without-exp-fails', 'exp-missing'),
  jarm('with-expired-exp-fails', 'exp-six-minutes'),
  jarm('with-invalid-sig-fails', 'signature-invalid'),
  jarm('signature-is-not-none', 'alg-none'),
  unplanned('-missing-aud', 'id-token/aud/missing'),
  unplanned('-userinfo-bearer-header', 'userinfo/request/bearer-header'),
  unplanned('-userinfo-bearer-body', 'userinfo/request/scope-claims', { needs: tokenIn('body') }),
  unplanned('-form-post-error', 'callback/error/login-required', {
    needs: [formPost],
    note: 'Nobody may be signed in.',
  }),
  unplanned('-invalid-sig-hs256', 'id-token/mac/wrong-secret'),
  unplanned('-invalid-sig-es256', 'id-token/signature/invalid', { needs: alg('ES256') }),
  unplanned('-aggregated-claims', 'claims/sources/aggregated'),
  unplanned('-distributed-claims', 'claims/sources/distributed', { note: 'Less strict: an RP may ignore the claim.' }),
  unplanned('-mtls-endpoint-aliases', 'fapi2/request/mtls'),
  unplanned('-rp-frontchannel-opinitlogout', 'logout/front-channel/valid', { note: SESSION }),
]
