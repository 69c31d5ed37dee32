import { decodeJwt, decodeProtectedHeader } from 'jose'
import { describe, expect, onTestFinished, test } from 'vitest'
import { freePorts } from '../../base/testing/ports.ts'
import { sendRequest } from '../http/http-request.ts'
import { authorize, CLIENT, post, redeem, startOp } from '../testing/plain-login.ts'
import { LOOKALIKES } from './all.ts'
import { providersWith } from './recognise.ts'

const APP = new URL(CLIENT.redirect_uris[0]).origin

async function mockOf(name, options = {}, client = {}) {
  const [port] = await freePorts(1)
  const origin = `http://127.0.0.1:${port}`
  const lookalike = LOOKALIKES[name]
  const issuer = (lookalike?.issuer ?? 'http://localhost:9400').replace(/^.*:9400/, origin)
  const op = await startOp(client, { issuer, listen: { host: '127.0.0.1', port }, lookalike, ...options })
  onTestFinished(() => op.stop())
  const metadata = await (await fetch(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`)).json()
  async function logIn(params) {
    const login = op.openLogin('user')
    const callback = await authorize(issuer, login.id, params, metadata.authorization_endpoint)
    const tokens = await redeem(issuer, callback.code, {}, metadata.token_endpoint)
    return { login, callback, tokens, idToken: decodeJwt(tokens.id_token) }
  }
  return { op, origin, metadata, logIn }
}

test.each([
  ['keycloak', '/realms/gauntlet/protocol/openid-connect/token', { typ: 'ID', azp: 'app' }, true],
  ['auth0', '/oauth/token', { nickname: expect.any(String) }, false],
  [
    'entra',
    '/11111111-2222-4333-8444-555555555555/oauth2/v2.0/token',
    { ver: '2.0', tid: expect.stringMatching(/^1111/) },
    false,
  ],
  ['okta', '/oauth2/default/v1/token', { ver: 1, amr: ['pwd'] }, false],
  ['cognito', '/oauth2/token', { token_use: 'id' }, false],
  ['google', '/token', { azp: 'app' }, true],
])('%s has a whole login at its own paths', async (name, tokenPath, claims, sendsIss) => {
  const { origin, metadata, logIn } = await mockOf(name)
  const { callback, tokens, idToken } = await logIn()
  expect(metadata.token_endpoint).toBe(origin + tokenPath)
  expect(idToken).toMatchObject(claims)
  expect([callback.iss, metadata.authorization_response_iss_parameter_supported].map(Boolean)).toEqual([
    sendsIss,
    sendsIss,
  ])
  const userinfo = await fetch(metadata.userinfo_endpoint, {
    headers: { authorization: `Bearer ${tokens.access_token}` },
  })
  expect((await userinfo.json()).sub).toBe(idToken.sub)
  expect((await (await fetch(metadata.jwks_uri)).json()).keys[0].kid).toBe(decodeProtectedHeader(tokens.id_token).kid)
})

test.each([
  ['keycloak', {}, { aud: 'account', typ: 'Bearer', scope: 'openid orders:read' }],
  ['auth0', { audience: 'orders' }, { aud: ['orders', expect.stringMatching(/\d\/userinfo$/)], azp: 'app' }],
  ['entra', { scope: 'openid api://orders/read' }, { aud: 'orders', scp: 'read' }],
  ['okta', {}, { aud: 'api://default', scp: ['openid', 'orders:read'], cid: 'app' }],
  ['cognito', {}, { token_use: 'access', client_id: 'app' }],
])('the access token of %s is a JWT in its form', async (name, params, claims) => {
  const { tokens } = await (await mockOf(name)).logIn({ scope: 'openid orders:read', ...params })
  expect(decodeJwt(tokens.access_token)).toMatchObject(claims)
})

test("Keycloak's refresh token is a JWT, and works once", async () => {
  const { metadata, logIn } = await mockOf('keycloak')
  const { refresh_token } = (await logIn()).tokens
  const refresh = () => post(metadata.token_endpoint, { grant_type: 'refresh_token', refresh_token })
  expect(decodeJwt(refresh_token).typ).toBe('Refresh')
  expect([(await refresh()).token_type, (await refresh()).error]).toEqual(['Bearer', 'invalid_grant'])
})

test.each([
  [undefined, 'true'],
  ['keycloak', 'true'],
  ['auth0', undefined],
])('the token endpoint of %s answers a page that sends credentials with %s', async (name, allowed) => {
  const url = (await mockOf(name)).metadata.token_endpoint
  const { headers } = await sendRequest({ url, method: 'POST', headers: { origin: APP }, timeoutMs: 30_000 })
  expect([headers['access-control-allow-origin'], headers['access-control-allow-credentials']]).toEqual([APP, allowed])
})

test("a single path overrides the provider's, and brings back an endpoint that it lacks", async () => {
  const { origin, metadata, logIn } = await mockOf('google', { paths: { token: '/t', endSession: '/bye' } })
  expect(metadata).toMatchObject({ token_endpoint: `${origin}/t`, end_session_endpoint: `${origin}/bye` })
  expect(metadata.introspection_endpoint).toBeUndefined()
  expect((await logIn()).idToken.aud).toBe('app')
})

describe('Auth0', () => {
  test('posts a response to the page that asks for that, an error too', async () => {
    const { op } = await mockOf('auth0')
    const pageFor = async (params) =>
      (
        await authorize(
          op.issuer,
          op.openLogin('user').id,
          { response_mode: 'web_message', ...params },
          op.urlOf('authorization'),
        )
      ).body
    expect(await pageFor({})).toMatch(new RegExp(`authorization_response.*code.*data-origin="${APP}"`))
    expect(await pageFor({ prompt: 'none' })).toMatch(/authorization_response.*login_required/)
  })

  test('holds returnTo to the registered logout URLs', async () => {
    const { origin } = await mockOf('auth0', {}, { post_logout_redirect_uris: [`${APP}/bye`] })
    const statusFor = async (path) => (await fetch(`${origin}/v2/logout?client_id=app&returnTo=${APP}${path}`)).status
    expect([await statusFor('/bye'), await statusFor('/elsewhere')]).toEqual([200, 400])
  })
})

test.each([
  ['/auth/realms/shop/protocol/openid-connect/3p-cookies/step1.html', { keycloak: '/auth/realms/shop' }],
  ['/realms/shop/.well-known/openid-configuration', { keycloak: '/realms/shop' }],
  ['/oauth/token', { auth0: '/' }],
  ['/contoso/v2.0/.well-known/openid-configuration', { entra: '/contoso/v2.0' }],
  ['/contoso/oauth2/v2.0/authorize', { entra: '/contoso/v2.0' }],
  ['/oauth2/aus1/v1/authorize', { okta: '/oauth2/aus1' }],
  ['/oauth2/authorize', { cognito: '/us-east-1_Gauntlet1' }],
  ['/eu-west-1_Ab1/.well-known/jwks.json', { cognito: '/eu-west-1_Ab1' }],
  ['/o/oauth2/v2/auth', { google: '' }],
  ['/connect/token', {}],
  ['/other/.well-known/openid-configuration', {}],
])('the path %s is recognised as %o', (path, expected) => {
  expect(Object.fromEntries(providersWith(path).map(({ provider, issuerPath }) => [provider, issuerPath]))).toEqual(
    expected,
  )
})
