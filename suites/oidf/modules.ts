import * as needs from '../kit/rp/needs.ts'
import type { Need } from '../kit/rp/rules.ts'
import type { RpFacts } from '../kit/rp/stage.ts'
import {
  answers200,
  asksForClaims,
  endsAtResource,
  endsAtUserinfo,
  getsAccessToken,
  hasLogoutChannel,
  pollsAfterLogout,
  redeems,
  userinfoAfterRefresh,
} from './conditions.ts'
import { FAPI1_MODULES } from './fapi1-modules.ts'
import { FEDERATION_MODULES } from './federation-modules.ts'
import { type More, named, type OidfModule, VALID } from './module.ts'
import { formPost, type PlanName, usesJarm } from './plans.ts'
import { VCI_MODULES } from './vci-modules.ts'
import { VERIFIER_MODULES } from './verifier-modules.ts'

const oidcc = (...plans: PlanName[]) => named('oidcc-client-test', ...plans)
const flows = oidcc('basic', 'implicit', 'hybrid', 'form-post')
const front = oidcc('implicit', 'hybrid', 'form-post')
const hybrid = oidcc('hybrid', 'form-post')
const config = oidcc('config', 'dynamic')
const dynamic = oidcc('dynamic')
const unplanned = oidcc()
const backChannel = named('oidcc-client-test-rp-backchannel-rpinitlogout', 'backchannel')
const FAPI = 'fapi2-security-profile-final-client-'
const fapi = named(FAPI, 'fapi2', 'fapi2-security')

const never = (): boolean => false
const alg = (name: string): Need[] => [needs.signingAlg((it) => it === name, name)]
const gets =
  (...names: string[]) =>
  ({ responseParams }: RpFacts): boolean =>
    names.every((name) => responseParams.includes(name))
const sent =
  (name: string) =>
  ({ request }: RpFacts): unknown =>
    request[name]
const signedAs = (name: string): Need[] => [
  needs.need(({ requestObject }) => requestObject?.alg === name, `Applies when the request object has alg ${name}.`),
]
const tokenIn = (place: string): Need[] => [
  needs.need((rp) => rp.userinfoTokenIn === place, `Applies when the RP sends its token to UserInfo in the ${place}.`),
]

const ENDS: More = { conditions: [endsAtUserinfo] }
/** A token request counts only after an ID token that came through the browser. */
const STOPS: More = { forbids: ['token', 'userinfo'] }
const HALTS: More = { forbids: ['token', 'userinfo', 'resource'] }
const CALLS: More = { conditions: [endsAtResource] }
const NO_LOGIN: More = { hasNoLogin: true }
const MISMATCH: More = { ...NO_LOGIN, forbids: ['authorization', 'par'] }

const SESSION = "The session must be gone, and another user's must not."
const KEPT: More = { note: 'The session must still be there, and must end on a valid token afterwards.' }
const jarm = (name: string, id: string): OidfModule =>
  named(FAPI, 'fapi2')(`test-ensure-jarm-${name}`, `fapi2/jarm/${id}`, { ...HALTS, required: usesJarm })

export const OIDF_MODULES: OidfModule[] = [
  flows('', VALID, ENDS),
  flows('-invalid-iss', 'id-token/iss/suffix', STOPS),
  flows('-missing-sub', 'id-token/sub/missing', STOPS),
  flows('-invalid-aud', 'id-token/aud/substring id-token/aud/wrong', {
    ...STOPS,
    note: 'One token has an azp that names the client.',
  }),
  flows('-missing-iat', 'id-token/iat/missing', STOPS),
  // An RP that checks no signature from the token endpoint passes these by not looking at the keys.
  flows('-kid-absent-single-jwks', 'keys/ambiguous/kid-absent-other-types', {
    ...ENDS,
    required: ({ fetches, restartable }) => !restartable || fetches.jwks !== 'never',
  }),
  flows('-kid-absent-multiple-jwks', 'keys/ambiguous/kid-absent-multiple', { required: never }),
  flows('-idtoken-sig-rs256', VALID, { ...ENDS, needs: alg('RS256') }),
  oidcc('basic', 'form-post', 'config', 'dynamic')('-idtoken-sig-none', VALID, { needs: alg('none'), required: never }),
  flows('-invalid-sig-rs256', 'id-token/signature/invalid', {
    ...STOPS,
    needs: alg('RS256'),
    required: gets('id_token'),
    note: 'Taking it from the token endpoint is a warning.',
  }),
  flows('-userinfo-invalid-sub', 'userinfo/sub/suffix', {
    ...ENDS,
    required: getsAccessToken,
    note: 'The module passes once UserInfo is called. Here the data must not be used.',
  }),
  flows('-nonce-invalid', 'id-token/nonce/suffix', STOPS),
  flows('-scope-userinfo-claims', `userinfo/request/scope-claims ${VALID}`, {
    conditions: [endsAtUserinfo, asksForClaims],
    anyCase: true,
  }),
  oidcc('basic', 'hybrid', 'form-post')('-client-secret-basic', VALID, {
    ...ENDS,
    needs: [
      needs.need(
        ({ clientAuth }) => clientAuth === 'client_secret_basic',
        'Applies when the RP uses client_secret_basic.',
      ),
    ],
    required: redeems,
  }),
  front('-nonce-unless-code-flow', 'id-token/nonce/missing', {
    ...ENDS,
    required: ({ request }) => request.response_type !== 'code',
    note: 'The RP must also require the nonce back.',
  }),
  front('-invalid-athash', 'front-channel/hash/at-hash-wrong', {
    ...STOPS,
    required: gets('id_token', 'access_token'),
  }),
  front('-missing-athash', 'front-channel/hash/at-hash-missing', {
    ...STOPS,
    required: gets('id_token', 'access_token'),
  }),
  hybrid('-invalid-chash', 'front-channel/hash/c-hash-wrong', { ...STOPS, required: gets('id_token', 'code') }),
  hybrid('-missing-chash', 'front-channel/hash/c-hash-missing', { ...STOPS, required: gets('id_token', 'code') }),
  config('-discovery-openid-config', 'discovery/issuer/moved-endpoints', {
    ...NO_LOGIN,
    note: 'The RP must also use the endpoints.',
  }),
  config('-discovery-jwks-uri-keys', 'discovery/issuer/moved-endpoints', {
    ...NO_LOGIN,
    unchecked: 'That the JWKS is fetched before UserInfo is called.',
    needs: [needs.readsAfresh('jwks')],
  }),
  config('-discovery-issuer-mismatch', 'discovery/issuer/mismatch', MISMATCH),
  config('-signing-key-rotation-just-before-signing', 'keys/rotation/sudden', ENDS),
  config('-signing-key-rotation', 'keys/rotation/sudden keys/rotation/announced', ENDS),
  dynamic('-discovery-webfinger-acct', 'registration/dynamic/webfinger-acct', NO_LOGIN),
  dynamic('-discovery-webfinger-url', 'registration/dynamic/webfinger-url', {
    ...NO_LOGIN,
    note: 'The identifier has a fragment to drop.',
  }),
  dynamic('-dynamic-registration', 'registration/dynamic/register', {
    ...NO_LOGIN,
    unchecked: 'That logo_uri, client_uri, policy_uri, tos_uri and sector_identifier_uri can be fetched.',
    note: 'A login must work afterwards.',
  }),
  dynamic('-request-uri-signed-rs256', 'request/object/by-reference', {
    ...ENDS,
    needs: signedAs('RS256'),
    required: ({ requestObject }) => requestObject?.alg !== 'none',
  }),
  dynamic('-request-uri-signed-none', 'request/object/by-reference', {
    ...ENDS,
    unchecked: 'That the request_uri has https.',
    needs: signedAs('none'),
    required: ({ requestObject }) => requestObject?.alg === 'none',
  }),
  dynamic('-userinfo-signed', 'userinfo/jwt/signed', {
    ...ENDS,
    note: 'The RP must show the data. The rule userinfo/jwt also tests the signature.',
  }),
  oidcc('3rd-party-init')('-3rd-party-init-login', 'registration/dynamic/third-party-login', {
    ...ENDS,
    unchecked: 'That the initiate_login_uri has https, and works with iss alone.',
  }),
  oidcc('refresh')('-refresh-token', 'refresh/id-token/valid', { conditions: [userinfoAfterRefresh] }),
  oidcc('refresh')('-refresh-token-invalid-issuer', 'refresh/id-token/iss-differs', { forbids: ['userinfo'] }),
  oidcc('refresh')('-refresh-token-invalid-sub', 'refresh/id-token/sub-differs', { forbids: ['userinfo'] }),
  oidcc('rp-logout')('-rp-init-logout', 'logout/rp-initiated/session-ended', {
    conditions: [hasLogoutChannel],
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
  oidcc('frontchannel')('-rp-frontchannel-rpinitlogout', 'logout/front-channel/valid', {
    note: SESSION,
  }),
  backChannel('', 'logout/back-channel/valid', {
    conditions: [answers200],
    unchecked: 'The Cache-Control header of the answer, which is a warning there.',
    note: SESSION,
  }),
  backChannel('-alg-none', 'logout/back-channel/alg-none', KEPT),
  backChannel('-no-event', 'logout/back-channel/events-missing', KEPT),
  backChannel('-with-nonce', 'logout/back-channel/nonce-present', KEPT),
  backChannel('-wrong-alg', 'logout/back-channel/alg-wrong', KEPT),
  backChannel('-wrong-aud', 'logout/back-channel/aud-wrong', KEPT),
  backChannel('-wrong-event', 'logout/back-channel/events-wrong', KEPT),
  backChannel('-wrong-iss', 'logout/back-channel/iss-wrong', KEPT),
  oidcc('session')('-session-management', 'logout/session-check/changed', {
    conditions: [pollsAfterLogout],
    note: 'The session must be gone.',
  }),
  fapi(
    'test-happy-path',
    `${VALID} fapi2/request/par fapi2/request/pkce fapi2/request/client-authentication fapi2/request/sender-constrained`,
    CALLS,
  ),
  fapi('test-discovery-issuer-mismatch', 'discovery/issuer/mismatch', MISMATCH),
  fapi('test-invalid-iss', 'id-token/iss/suffix', HALTS),
  fapi('test-invalid-aud', 'id-token/aud/substring id-token/aud/wrong', HALTS),
  fapi('test-invalid-secondary-aud', 'id-token/aud-trust/extra-untrusted-no-azp', HALTS),
  fapi('test-invalid-null-alg', 'id-token/alg-none/plain', HALTS),
  fapi('test-invalid-alternate-alg', 'fapi2/id-token/rs256', HALTS),
  fapi('test-invalid-expired-exp', 'fapi2/id-token/exp-six-minutes', HALTS),
  fapi('test-invalid-missing-exp', 'id-token/exp/missing', HALTS),
  fapi('test-invalid-missing-aud', 'id-token/aud/missing', HALTS),
  fapi('test-invalid-missing-iss', 'id-token/iss/missing', HALTS),
  fapi('test-valid-aud-as-array', 'id-token/valid/aud-array', CALLS),
  fapi('test-invalid-nonce', 'id-token/nonce/suffix', { ...HALTS, required: sent('nonce') }),
  fapi('test-invalid-missing-nonce', 'id-token/nonce/missing', { ...HALTS, required: sent('nonce') }),
  fapi('test-invalid-authorization-response-iss', 'callback/iss/wrong', { ...HALTS, required: (rp) => !usesJarm(rp) }),
  fapi('test-remove-authorization-response-iss', 'callback/iss/missing', { ...HALTS, required: (rp) => !usesJarm(rp) }),
  fapi(
    'test-ensure-authorization-response-with-invalid-state-fails',
    'callback/state/wrong callback/state/unexpected',
    { ...HALTS, anyCase: true },
  ),
  fapi('test-ensure-authorization-response-with-invalid-missing-state-fails', 'callback/state/missing', {
    ...HALTS,
    required: sent('state'),
  }),
  fapi('test-token-endpoint-response-without-expires_in', 'token-response/valid/no-expires-in', CALLS),
  fapi('test-token-type-case-insensitivity', 'token-response/valid/type-mixed-case', CALLS),
  fapi(
    'test-rs-dpop-auth-scheme-case-insensitivity',
    'fapi2/dpop/scheme-case fapi2/dpop/server-nonce fapi2/dpop/resource-nonce',
    { ...CALLS, required: ({ usesDpop }) => usesDpop },
  ),
  fapi('test-happy-path-no-dpop-nonce', 'fapi2/dpop/proof', { ...CALLS, required: ({ usesDpop }) => usesDpop }),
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
  ...FAPI1_MODULES,
  ...FEDERATION_MODULES,
  ...VERIFIER_MODULES,
  ...VCI_MODULES,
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
