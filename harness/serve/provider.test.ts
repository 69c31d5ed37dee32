import { decodeJwt } from 'jose'
import { expect, onTestFinished, test } from 'vitest'
import { launchBrowser } from '../../base/find-browser.ts'
import { freePorts } from '../../base/testing/ports.ts'
import { sendRequest } from '../../mock-op/http/http-request.ts'
import { authorize, CLIENT, redeem } from '../../mock-op/testing/plain-login.ts'
import { startProvider } from '../index.ts'
import { cli, scratch } from '../testing/cli.ts'
import { referenceConfig, STATE } from '../testing/reference.ts'

const claimsOf = async (issuer, code) => decodeJwt((await redeem(issuer, code)).id_token)

test('the API picks a case or claims for each login', async () => {
  const [port] = await freePorts(1)
  const op = await startProvider({ issuer: `http://127.0.0.1:${port}`, client: CLIENT, stateDir: STATE })
  onTestFinished(() => op.stop())
  const url = `${op.issuer}/authorize?client_id=app&response_type=code&scope=openid+email`
  const [faulty, custom] = [
    op.login({ case: 'id-token/aud/wrong' }),
    op.login({ claims: { sub: 'me', role: 'admin', email: null } }),
  ]
  const [faultyCode, customCode] = await Promise.all(
    [faulty, custom].map(async (login) => new URL((await login.authorize(url)).url).searchParams.get('code')),
  )
  expect(faulty.delivered()).toBe(false)
  expect(await claimsOf(op.issuer, faultyCode)).toMatchObject({ aud: 'some-other-app', sub: faulty.persona.sub })
  expect(faulty.delivered()).toBe(true)
  const claims = await claimsOf(op.issuer, customCode)
  expect([claims.aud, claims.sub, claims.role, claims.email]).toEqual(['app', 'me', 'admin', undefined])

  expect(() => op.login({ case: 'id-token/aud/wrng' })).toThrow('Did you mean "id-token/aud/wrong"?')
  expect(() => op.login({ case: 'id-token/mac/wrong-secret' })).toThrow(
    'Applies when id_token_signed_response_alg is HS256',
  )
  expect(() => op.login({ case: 'callback/binding/code-injected' })).toThrow('only `run` has it')
  await expect(op.login().authorize(url.replace('=app', '=other'))).rejects.toThrow('invalid_client')
})

async function serve(config, flags = []) {
  const server = cli(['serve', ...flags], { cwd: scratch({ 'gauntlet.config.json': config }) })
  await server.printed(/The mock OP is up/)
  const api = async (method, path, { body, headers } = {}) => {
    const url = `http://127.0.0.1:${new URL(config.issuer).port}/gauntlet/api${path}`
    const response = await sendRequest({ url, method, headers, body: body && JSON.stringify(body), timeoutMs: 10_000 })
    return { status: response.status, body: response.body && JSON.parse(response.body) }
  }
  return { server, api }
}

const plainConfig = async (more) => ({
  issuer: `http://127.0.0.1:${(await freePorts(1))[0]}`,
  client: CLIENT,
  stateDir: STATE,
  login: { url: 'http://127.0.0.1:1/' },
  ...more,
})

test('the control API sets up a login, and refuses a foreign Origin or Host', async () => {
  const config = await plainConfig()
  const { server, api } = await serve(config)
  expect((await api('GET', '/cases')).body).toContainEqual({
    id: 'id-token/exp/zero',
    expected: 'rejected',
    description: 'exp is 0',
  })
  const { body: login } = await api('POST', '/logins', { body: { case: 'id-token/exp/zero' } })
  expect((await claimsOf(config.issuer, (await authorize(config.issuer, login.id)).code)).exp).toBe(0)
  expect((await api('GET', `/logins/${login.id}`)).body).toMatchObject({
    delivered: true,
    messages: [{ sent: { 'claims.exp': 0 } }],
  })
  expect([
    (await api('DELETE', `/logins/${login.id}`)).status,
    (await api('GET', `/logins/${login.id}`)).status,
  ]).toEqual([204, 404])

  expect(await api('POST', '/logins', { body: { cas: 'x' } })).toMatchObject({
    status: 400,
    body: { error: expect.stringContaining('Did you mean "case"') },
  })
  expect((await api('POST', '/logins', { body: { claims: { big: 'x'.repeat(70_000) } } })).status).toBe(413)
  for (const headers of [{ origin: 'https://elsewhere.invalid' }, { origin: 'null' }, { host: 'elsewhere.invalid' }]) {
    expect((await api('POST', '/logins', { headers })).status).toBe(403)
  }
  server.child.kill('SIGINT')
  expect((await server).code).toBe(0)
})

test('off loopback the control API needs a token', async () => {
  const config = await plainConfig()
  // Not among the names that count as loopback, and yet it leads nowhere else.
  const { server, api } = await serve({ ...config, listen: `[::ffff:127.0.0.1]:${new URL(config.issuer).port}` })
  const [, token] = await server.printed(/API token +(\S+)/)
  const statusWith = async (authorization) => (await api('GET', '/cases', { headers: { authorization } })).status
  expect([await statusWith(''), await statusWith('Bearer wrong'), await statusWith(`Bearer ${token}`)]).toEqual([
    401, 401, 200,
  ])
})

test('a person picks the persona and the defect on the login page, and a program binds a browser', async () => {
  const { config, origin } = await referenceConfig()
  const { api } = await serve({ ...config, start: undefined })
  onTestFinished(
    await config.start({
      issuer: config.issuer,
      clientId: config.client.client_id,
      clientSecret: config.client.client_secret,
    }),
  )
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const signIn = async (choose) => {
    await page.goto(`${origin}/login`)
    if (choose) await choose().then(() => page.getByRole('button', { name: 'Sign in' }).click())
    await page.getByRole('heading', { name: 'Reference RP' }).waitFor()
    return page.innerText('body')
  }
  let email
  const asThird = async () => {
    email = await page.locator('small').nth(2).innerText()
    await page.getByRole('radio').nth(2).check()
  }
  expect(await signIn(asThird)).toContain(email)
  expect(await signIn(() => page.getByLabel('What the OP sends').selectOption('id-token/iss/wrong'))).toContain(
    'fails the iss check',
  )

  await page.goto((await api('POST', '/logins', { body: { claims: { name: 'Bound <b>' } } })).body.bindUrl)
  expect(await signIn()).toContain('Signed in as Bound <b>')
  await api('POST', '/logins', { body: { case: 'id-token/exp/past', next: true } })
  expect(await signIn()).toContain('fails the exp check')
})

async function providerWith(keys) {
  const [port] = await freePorts(1)
  const client = { client_id: 'app', redirect_uris: ['http://127.0.0.1:*/callback'] }
  const op = await startProvider({ issuer: `http://localhost:${port}`, stateDir: STATE, client, ...keys?.(port) })
  onTestFinished(() => op.stop())
  return { op, port }
}

const requestTo = (endpoint, redirectUri) =>
  `${endpoint}?client_id=app&response_type=code&scope=openid&redirect_uri=${encodeURIComponent(redirectUri)}`

test('a * in a redirect URI takes any port, and nothing else', async () => {
  const { op } = await providerWith()
  const callbackFor = (uri) => op.login().authorize(requestTo(`${op.issuer}/authorize`, uri))
  expect((await callbackFor('http://127.0.0.1:51234/callback')).url).toMatch(
    /^http:\/\/127.0.0.1:51234\/callback\?code=/,
  )
  for (const uri of [
    'localhost:51234/callback',
    '127.0.0.1:51234/other',
    '127.0.0.1:1@app.invalid/callback',
    '127.0.0.1:*/callback',
  ])
    await expect(callbackFor(`http://${uri}`), uri).rejects.toThrow(/redirect_uri/)
  const offLoopback = () => ({ client: { client_id: 'app', redirect_uris: ['http://app.invalid:*/callback'] } })
  await expect(providerWith(offLoopback)).rejects.toThrow('may have * for its port only with http://127.0.0.1')
})

test("a browser stays on its own host, and the app keeps the issuer's", async () => {
  const { op, port } = await providerWith((own) => ({ browserHost: `127.0.0.1:${own}` }))
  const metadata = await (await fetch(`${op.issuer}/.well-known/openid-configuration`)).json()
  const browsers = `http://127.0.0.1:${port}`
  expect(metadata).toMatchObject({
    issuer: op.issuer,
    token_endpoint: `${op.issuer}/token`,
    authorization_endpoint: `${browsers}/authorize`,
  })
  const { id, bindUrl } = op.login()
  expect(bindUrl.startsWith(browsers)).toBe(true)
  // It follows redirects only while they stay on that host.
  expect(await authorize(browsers, id)).toMatchObject({ code: expect.any(String), iss: op.issuer })
  const request = requestTo(metadata.authorization_endpoint, 'http://127.0.0.1:1/callback')
  expect((await op.login().authorize(request)).url).toContain('code=')
})
