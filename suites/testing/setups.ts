import { VERIFIER_SETUPS } from './verifier-setups.ts'
import { WALLET_SETUPS } from './wallet-mutants.ts'

const policy = { trustedAudiences: ['https://api.example.com'], requiredAmr: ['pwd', 'otp'] }

const fapi = { ...policy, config: { profile: 'fapi2' } }
const advanced = {
  config: { profile: 'fapi1' },
  callsResource: true,
  requiresStateHash: true,
  registration: {
    token_endpoint_auth_method: 'private_key_jwt',
    tls_client_certificate_bound_access_tokens: true,
    id_token_signed_response_alg: 'PS256',
    request_object_signing_alg: 'PS256',
  },
}
const member = (federation, config) => ({
  registersExplicitly: federation === 'explicit',
  registration: { token_endpoint_auth_method: 'private_key_jwt', request_object_signing_alg: 'ES256' },
  client: (origin) => ({ client_id: origin, client_secret: undefined, jwks_uri: undefined }),
  config: (origin, opPort) => ({ federation, issuer: `https://localhost:${opPort}`, ...config?.(origin) }),
})
const anyProvider = (origin) => ({ login: { url: `${origin}/login?provider={issuer}` } })
const ecdsa = { id_token_signed_response_alg: 'ES256' }
const api = { audience: 'https://api.example.com', scope: 'orders:read' }

/** Ways to register and run the reference RP. Between them, every case applies. */
export const SETUPS = {
  code: { ...policy, request: { acr_values: 'urn:example:gold urn:example:silver', max_age: '600' } },
  mac: { ...policy, registration: { id_token_signed_response_alg: 'HS256' } },
  encrypted: {
    ...policy,
    request: { prompt: 'login', claims: '{"id_token":{"acr":{"essential":true,"values":["urn:example:gold"]}}}' },
    registration: {
      id_token_signed_response_alg: 'ES256',
      id_token_encrypted_response_alg: 'ECDH-ES',
      id_token_encrypted_response_enc: 'A256GCM',
      userinfo_signed_response_alg: 'ES256',
      userinfo_encrypted_response_alg: 'A128KW',
    },
  },
  hybrid: { ...policy, request: { response_type: 'code id_token token', response_mode: 'form_post' } },
  implicit: {
    ...policy,
    request: { response_type: 'id_token token', response_mode: 'form_post', code_challenge: null },
  },
  'nonce-only': { request: { state: null, code_challenge: null } },
  'state-only': { request: { nonce: null, code_challenge: null } },
  logout: {
    client: (origin) => ({
      post_logout_redirect_uris: [`${origin}/logged-out`],
      backchannel_logout_uri: `${origin}/back-channel-logout`,
      frontchannel_logout_uri: `${origin}/front-channel-logout`,
    }),
    config: (origin) => ({ logout: { url: `${origin}/logout` } }),
    only: ['logout'],
  },
  // With no channel from the OP, the RP has to end its session by itself.
  'rp-logout': {
    client: (origin) => ({ post_logout_redirect_uris: [`${origin}/logged-out`] }),
    config: (origin) => ({ logout: { url: `${origin}/logout` } }),
    only: ['logout'],
  },
  'implicit-logout': {
    request: { response_type: 'id_token', response_mode: 'form_post', code_challenge: null },
    client: (origin) => ({ post_logout_redirect_uris: [`${origin}/logged-out`] }),
    config: (origin) => ({ logout: { url: `${origin}/logout` } }),
    only: ['session/replay'],
  },
  'session-check': { config: { sessionManagement: true, driver: 'browser' }, only: ['logout/session-check'] },
  dynamic: {
    registers: true,
    requestByReference: true,
    request: { response_type: 'code id_token', response_mode: 'form_post', ui_locales: 'de' },
    registration: { request_object_signing_alg: 'RS256' },
    config: (origin) => ({ dynamicRegistration: true, webfingerUrl: `${origin}/find?user={identifier}` }),
    only: ['registration', 'request'],
  },
  'third-party': {
    client: (origin) => ({ initiate_login_uri: `${origin}/initiate` }),
    only: ['registration', 'session/return-url'],
  },
  'two-providers': { config: (origin) => ({ secondLogin: { url: `${origin}/login/second` } }), only: ['mix-up'] },
  'two-callbacks': {
    hasTwoCallbacks: true,
    client: (origin) => ({ redirect_uris: [`${origin}/callback`, `${origin}/callback/second`] }),
    config: (origin) => ({ secondLogin: { url: `${origin}/login/second` } }),
    only: ['mix-up'],
  },
  federation: { ...member('automatic', anyProvider), only: ['federation', 'id-token'] },
  'federation-one-op': {
    ...member('automatic'),
    registration: { ...member().registration, require_pushed_authorization_requests: true },
    only: ['federation/valid', 'federation/chain', 'federation/policy'],
  },
  'federation-explicit': {
    ...member('explicit', anyProvider),
    only: ['federation/explicit', 'federation/valid', 'federation/constraints'],
  },
  'fapi-dpop': {
    ...fapi,
    dpop: true,
    callsResource: true,
    request: { ui_locales: 'de' },
    registration: {
      token_endpoint_auth_method: 'private_key_jwt',
      id_token_signed_response_alg: 'PS256',
      request_object_signing_alg: 'ES256',
    },
  },
  'fapi-userinfo': {
    ...fapi,
    dpop: true,
    registration: { token_endpoint_auth_method: 'private_key_jwt', id_token_signed_response_alg: 'ES256' },
    only: ['fapi2'],
  },
  'fapi-mtls': {
    ...fapi,
    request: { response_mode: 'jwt' },
    registration: {
      token_endpoint_auth_method: 'tls_client_auth',
      tls_client_certificate_bound_access_tokens: true,
      id_token_signed_response_alg: 'ES256',
      authorization_signed_response_alg: 'ES256',
    },
    only: ['fapi2', 'callback', 'discovery', 'keys', 'transport'],
  },
  'fapi1-hybrid': {
    ...advanced,
    request: { response_type: 'code id_token', response_mode: 'form_post', ui_locales: 'de' },
    registration: {
      ...advanced.registration,
      id_token_encrypted_response_alg: 'RSA-OAEP',
      id_token_encrypted_response_enc: 'A256GCM',
    },
    only: ['fapi1', 'front-channel', 'request', 'id-token/aud', 'id-token/encryption'],
  },
  'fapi1-jarm': {
    ...advanced,
    request: { response_mode: 'jwt' },
    registration: {
      ...advanced.registration,
      require_pushed_authorization_requests: true,
      authorization_signed_response_alg: 'PS256',
    },
    only: ['fapi1', 'fapi2/jarm'],
  },
  'ciba-poll': { ...policy, isCiba: true, userinfo: false },
  'ciba-ping': {
    isCiba: true,
    registration: { backchannel_token_delivery_mode: 'ping' },
    client: (origin) => ({ backchannel_client_notification_endpoint: `${origin}/ping` }),
    config: (origin) => ({
      request: { url: `${origin}/orders?user={sub}` },
      outcome: { url: `${origin}/order?id={answer.id}`, approved: 'Approved by', refused: 'Failed' },
    }),
    only: ['ciba', 'id-token/aud', 'transport'],
  },
  'ciba-fapi': {
    ...advanced,
    isCiba: true,
    registration: { ...advanced.registration, backchannel_authentication_request_signing_alg: 'PS256' },
    only: ['ciba/request', 'fapi1'],
  },
  ...WALLET_SETUPS,
  api,
  'api-introspection': { ...api, introspects: true },
  'api-ecdsa': {
    ...api,
    registration: ecdsa,
    config: { client: { client_id: 'app', redirect_uris: ['http://127.0.0.1/'], ...ecdsa } },
    only: ['access-token/jwt/signature-ecdsa-zero'],
  },
  'api-dpop': { ...api, binding: 'dpop' },
  'api-certificate': { ...api, binding: 'certificate' },
  'api-github': {
    audience: api.audience,
    workload: { platform: 'github-actions', subject: 'repo:acme/shop:ref:refs/heads/main' },
  },
  'api-github-ids': {
    audience: api.audience,
    workload: { platform: 'github-actions', subject: 'repo:acme@123/shop@456:ref:refs/heads/main' },
    only: ['access-token/workload'],
  },
  'api-kubernetes': {
    audience: api.audience,
    workload: { platform: 'kubernetes', subject: 'system:serviceaccount:shop:orders' },
  },
  ...VERIFIER_SETUPS,
}
