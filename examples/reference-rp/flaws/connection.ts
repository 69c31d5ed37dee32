import type { RequestOptions } from 'node:https'
import { connect } from 'node:tls'
import type { Call } from '../protocol/http.ts'
import type { Tokens } from '../protocol/op-client.ts'
import { ensure } from '../refusal.ts'
import { type Flaw, type Flaws, replace, skip } from './flaw.ts'

const TOKEN_MEMBERS = ['access_token', 'token_type', 'expires_in', 'refresh_token', 'id_token', 'scope']

const tlsWith = (options: (call: Call, usual: RequestOptions) => RequestOptions): Flaw =>
  replace('http', 'tlsFor', (usual) => (call) => ({ ...usual(call), ...options(call, usual(call)) }))

const overlookingExpiry = (_call: Call, { ca, cert, key }: RequestOptions): RequestOptions => ({
  agent: undefined,
  createConnection({ host, port }, done) {
    const server = connect({ host: String(host), port: Number(port), ca, cert, key, rejectUnauthorized: false })
    server.once('error', (error) => done(error, server))
    server.once('secureConnect', () => {
      const complaint = String(server.authorizationError)
      if (server.authorized || complaint.includes('EXPIRED')) done(null, server)
      else server.destroy(new Error(complaint))
    })
    return undefined
  },
})

const tokensMust = (holds: (tokens: Tokens) => boolean): Flaw =>
  replace('op', 'isUsable', (usual) => (tokens) => usual(tokens) && holds(tokens))

/** In how the RP finds the OP, and talks to it. */
export const connectionFlaws: Flaws = {
  'tls-unchecked': tlsWith(() => ({ rejectUnauthorized: false })),
  'tls-unchecked-for-tokens': tlsWith(({ method }) => ({ rejectUnauthorized: method !== 'POST' })),
  'tls-host-unchecked': tlsWith(() => ({ checkServerIdentity: () => undefined })),
  'tls-expiry-unchecked': tlsWith(overlookingExpiry),

  'discovery-slash-kept': replace('discovery', 'baseOf', () => (issuer) => issuer),
  'discovery-url-resolved-as-relative': replace(
    'discovery',
    'baseOf',
    () => (issuer) => new URL('.', issuer).href.slice(0, -1),
  ),
  'discovery-issuer-unchecked': skip('discovery', 'isFor'),
  'discovery-issuer-if-present': replace(
    'discovery',
    'isFor',
    (usual) => (issuer, metadata) => !metadata.issuer || usual(issuer, metadata),
  ),
  'discovery-issuer-normalised': replace(
    'discovery',
    'isFor',
    () => (issuer, metadata) => new URL(metadata.issuer).href === new URL(issuer).href,
  ),
  'discovery-jwks-uri-guessed': replace('discovery', 'discover', (usual, { discovery }) => async (issuer) => ({
    ...(await usual(issuer)),
    jwks_uri: `${discovery.baseOf(issuer)}/jwks`,
  })),
  'webfinger-fragment-kept': replace('finding', 'resourceFor', () => (typed) => typed),
  'webfinger-acct-doubled': replace(
    'finding',
    'resourceFor',
    (usual) => (typed) => (typed.includes('@') ? `acct:${typed}` : usual(typed)),
  ),
  'registration-omits-implicit': replace('registration', 'grantTypesFor', (usual) => () => usual('code')),

  'basic-not-encoded': replace('authentication', 'encodeForBasic', () => (part) => part),
  'authenticates-with-secret': replace('settings', 'registration', (usual) => ({
    ...usual,
    token_endpoint_auth_method: 'client_secret_basic',
  })),
  'assertion-aud-is-endpoint': replace('authentication', 'assertionAudience', () => (endpoint) => endpoint),
  'assertion-signed-with-rs256': replace('ownKeys', 'assertionAlg', () => 'RS256'),
  'mtls-alias-for-token-only': replace(
    'op',
    'urlOf',
    (usual, { discovery }) =>
      (endpoint) =>
        endpoint === 'userinfo_endpoint' ? discovery.metadata.userinfo_endpoint : usual(endpoint),
  ),

  'dpop-not-used': replace('settings', 'dpop', () => false),
  'dpop-signed-with-rs256': replace('dpop', 'alg', () => 'RS256'),
  'dpop-server-nonce-ignored': replace('dpop', 'serverWantsNonce', () => () => false),
  'dpop-resource-nonce-ignored': replace('dpop', 'resourceWantsNonce', () => () => false),
  'dpop-scheme-exact': replace(
    'dpop',
    'resourceWantsNonce',
    (usual) => (challenge) => challenge.startsWith('DPoP ') && usual(challenge),
  ),

  'token-type-exact': tokensMust(({ token_type }) => token_type === 'Bearer'),
  'expires-in-required': tokensMust(({ expires_in }) => Boolean(expires_in)),
  'token-response-closed-schema': tokensMust((tokens) =>
    Object.keys(tokens).every((name) => TOKEN_MEMBERS.includes(name)),
  ),
  'redirect-uri-not-repeated': replace(
    'op',
    'grant',
    (usual) =>
      ({ redirect_uri: _left, ...params }) =>
        usual(params),
  ),
  'expires-in-number-only': tokensMust(({ expires_in = 0 }) => typeof expires_in === 'number'),
  'token-type-header-exact': replace('op', 'post', (usual) => async (...given) => {
    const response = await usual(...given)
    ensure(response.headers.get('content-type') === 'application/json; charset=utf-8', 'the response is not JSON')
    return response
  }),
  'jwks-must-be-plain-json': replace('http', 'fetch', (usual) => async (...given) => {
    const response = await usual(...given)
    ensure(!response.headers.get('content-type')?.includes('+json'), 'the response is not JSON')
    return response
  }),
}
