import { createRemoteJWKSet, decodeJwt, jwtVerify } from 'jose'
import { describe, expect, onTestFinished, test } from 'vitest'
import { authorize, CLIENT, post, redeem, startOp } from '../testing/plain-login.ts'

const API = 'https://api.example.com'

async function running(client, options) {
  const op = await startOp(client, options)
  onTestFinished(() => op.stop())
  const { issuer } = op
  return {
    issuer,
    logIn: async (params) => redeem(issuer, (await authorize(issuer, op.openLogin('user').id, params)).code),
    userinfo: (token) => fetch(`${issuer}/userinfo`, { headers: { authorization: `Bearer ${token}` } }),
    isActive: async (token) => (await post(`${issuer}/introspect`, { token })).active,
  }
}

describe('any scope is granted', () => {
  const scope = 'openid groups orders:read'

  test.each([{}, { scope: 'openid orders:read' }])('to a client with %o', async (client) => {
    expect((await (await running(client)).logIn({ scope })).scope).toBe(scope)
  })

  test('and offline_access brings a refresh token, which keeps them all', async () => {
    const { issuer, logIn } = await running()
    expect((await logIn({ scope })).refresh_token).toBeUndefined()
    const offline = `${scope} offline_access`
    const { refresh_token } = await logIn({ scope: offline })
    const refreshed = await post(`${issuer}/token`, { grant_type: 'refresh_token', refresh_token, scope: offline })
    expect(refreshed.scope).toBe(offline)
  })
})

describe("a login's access token", () => {
  test('is opaque when it is for no API', async () => {
    expect((await (await running()).logIn()).access_token).not.toContain('.')
  })

  test.each([
    ['the config', { policy: { audience: API } }, {}],
    ['audience', {}, { audience: API }],
    ['resource', { policy: { audience: 'another' } }, { resource: API }],
  ])('is a JWT for the API that %s names, and works at UserInfo', async (_, options, params) => {
    const { issuer, logIn, userinfo } = await running({}, options)
    const { access_token, id_token } = await logIn({ scope: 'openid orders:read', ...params })
    const keys = createRemoteJWKSet(new URL(`${issuer}/jwks`))
    const { payload } = await jwtVerify(access_token, keys, { issuer, audience: API, typ: 'at+jwt' })
    const { sub } = decodeJwt(id_token)
    expect(payload).toMatchObject({ sub, scope: 'openid orders:read', client_id: CLIENT.client_id })
    expect(await (await userinfo(access_token)).json()).toMatchObject({ sub })
    expect((await userinfo(`${access_token.slice(0, -4)}AAAA`)).status).toBe(401)
  })

  test.each([{}, { audience: API }])('can be revoked, with %o', async (params) => {
    const { issuer, logIn, userinfo, isActive } = await running()
    const [{ access_token: token }, other] = [await logIn(params), await logIn(params)]
    expect(await isActive(token)).toBe(true)
    expect((await post(`${issuer}/revoke`, { token, client_secret: 'wrong' })).error).toBe('invalid_client')
    expect(await isActive(token)).toBe(true)
    expect(await post(`${issuer}/revoke`, { token })).toEqual({})
    expect([await isActive(token), (await userinfo(token)).status]).toEqual([false, 401])
    expect(await isActive(other.access_token)).toBe(true)
  })
})

describe('client credentials', () => {
  const grant = { grant_type: 'client_credentials', scope: 'orders:read' }

  test('give an opaque token, or a JWT for an audience', async () => {
    const { issuer, isActive } = await running()
    const opaque = await post(`${issuer}/token`, grant)
    const { access_token } = await post(`${issuer}/token`, { ...grant, audience: API })
    expect(decodeJwt(access_token)).toMatchObject({ sub: CLIENT.client_id, aud: API, scope: 'orders:read' })
    expect([await isActive(opaque.access_token), await isActive(access_token)]).toEqual([true, true])
  })

  test('are not for a public client', async () => {
    const { issuer } = await running({ client_secret: undefined })
    expect((await post(`${issuer}/token`, { ...grant, client_secret: '' })).access_token).toBeUndefined()
  })
})
