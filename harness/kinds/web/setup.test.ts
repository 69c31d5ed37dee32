import { once } from 'node:events'
import { request } from 'node:http'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { freePorts } from '../../../base/testing/ports.ts'
import { StateFolder } from '../../../mock-op/state/state-folder.ts'
import { leafCertificate, localCa } from '../../../mock-op/tokens/certificates.ts'
import { commandConfig, scratch } from '../../testing/cli.ts'
import { referenceConfig, score, scoreReference } from '../../testing/reference.ts'
import { withSignUpForm } from '../../testing/sign-up-form.ts'

const only = ['id-token/valid/plain', 'id-token/iss/wrong']
const BOTH_PASS = { [only[0]]: 'pass', [only[1]]: 'pass' }
const https = (_origin, port) => ({ issuer: `https://localhost:${port}` })

describe('a valid login that fails is explained:', () => {
  const errorOf = async (settings) => (await scoreReference(settings, { only })).target.error

  test('a redirect URI mismatch, with both', async () => {
    expect(await errorOf({ client: { redirect_uris: ['http://127.0.0.1:1/cb'] } })).toMatch(
      /at the authorization request: redirect URI mismatch.\n {2}RP sent: +http:\/\/127.0.0.1:\d+\/callback\n {2}registered: +http:\/\/127.0.0.1:1\/cb/,
    )
  })

  test('a wrong secret, which is not shown', async () => {
    const error = await errorOf({ clientSecret: 'not-the-secret' })
    expect(error).toContain('at the token request: wrong client secret')
    expect(error).not.toContain('at-least-32')
  })

  test('a wrong client ID', async () => {
    expect(await errorOf({ clientId: 'other' })).toMatch(
      /client ID mismatch.*RP sent: +other.*registered: +reference-rp/s,
    )
  })

  test('an email that every user shares', async () => {
    const routes = (usual, { sessions }) => ({
      '/me': (ctx) => (sessions.users.size > 1 ? ctx.throw(409) : usual['/me'](ctx)),
    })
    const config = { claims: { email: 'shared@example.com' }, timeouts: { page: 1 } }
    expect(await errorOf({ routes, config })).toContain('"claims" gives every user the same email')
  })

  test('a missing secret', async () => {
    expect(await errorOf({ clientSecret: undefined })).toContain('the RP sent no client secret')
  })

  test('another form of the secret than the registered one', async () => {
    expect(await errorOf({ client: { token_endpoint_auth_method: 'client_secret_post' } })).toContain(
      'registered for client_secret_post and used client_secret_basic',
    )
  })

  test('an issuer mismatch, with both', async () => {
    const { config } = await referenceConfig()
    const start = (credentials) =>
      config.start({ ...credentials, issuer: credentials.issuer.replace('localhost', '127.0.0.1') })
    expect((await score({ ...config, start }, { only })).target.error).toMatch(
      /issuer mismatch.\n {2}RP uses: +http:\/\/127.0.0.1:\d+\n {2}mock OP is: +http:\/\/localhost/,
    )
  })

  test('a CA that is not trusted', async () => {
    const { target } = await score(
      await commandConfig({ config: https, env: { NODE_EXTRA_CA_CERTS: '', OIDC_CA_FILE: '' } }),
      { only },
    )
    expect(target.error).toMatch(/CA not trusted.*ca\.pem/s)
  })

  test('an RP that never reaches the OP', async () => {
    expect(await errorOf({ config: (origin) => ({ login: { url: `${origin}/me` } }) })).toMatch(
      /the RP never reached the OP.*Seen: .*Not signed in/s,
    )
  })

  test('a path that the OP lacks, first, and with the provider that has it', async () => {
    const routes = (_usual, { settings }) => ({
      '/login': (ctx) =>
        ctx.redirect(`${settings.issuer}/realms/shop/protocol/openid-connect/auth?client_id=a&response_type=code`),
    })
    expect(await errorOf({ routes })).toMatch(
      /^[^\n]*: the RP asked the OP for \/realms\/shop\/protocol\/openid-connect\/auth, which it does not have.\nThat is a path of Keycloak. Set "provider: keycloak" and "issuer: http:.*\/realms\/shop"/,
    )
  })

  test.each([
    ['/oauth/token', 'That is a path of Auth0'],
    ['/connect/token', 'Name that path under "endpoints"'],
  ])('a token request to %s', async (path, advice) => {
    const routes = (_usual, { discovery, settings }) => {
      discovery.metadata.token_endpoint = settings.issuer + path
    }
    const error = await errorOf({ routes })
    expect(error).toContain(`the RP asked the OP for ${path}, which it does not have.\n${advice}`)
    expect(error).not.toMatch(/never redeemed|CA not trusted/)
  })

  test('a cause that the OP cannot see, by what it and the app did last', async () => {
    const routes = () => ({ '/callback': (ctx) => ctx.throw(403) })
    expect(await errorOf({ routes })).toMatch(
      /never redeemed it.*\nLast at the OP: GET \/authorize\/…, answered 303.\nLast at the app: GET http:.*\/me, answered 200/s,
    )
  })

  test('a form after the callback, with the steps that fill it in', async () => {
    expect(await errorOf({ routes: withSignUpForm(), config: { timeouts: { page: 1 } } })).toMatch(
      /The login ended on a form.*"login.then" to \[\{"fill":".*username/,
    )
  })

  test('a login page that stays a 404, with the keys that wait longer', async () => {
    const routes = () => ({ '/login': (ctx) => ctx.throw(404) })
    expect(await errorOf({ routes, config: { timeouts: { page: 0.6 } } })).toMatch(
      /\/login still answered 404 after 1 s.*"timeouts.start".*"start.readyUrl"/s,
    )
  })

  test('an RP that is not running', async () => {
    expect(await errorOf({ config: { start: undefined, timeouts: { start: 0.2 } } })).toContain('The RP is not running')
  })
})

describe.each(['http', 'browser'])('with the %s driver', (driver) => {
  test('an https issuer with a path is trusted by a started RP', async () => {
    const config = await commandConfig({
      config: (_origin, port) => ({ issuer: `https://localhost:${port}/realms/test` }),
    })
    expect((await score(config, { only, driver })).verdicts).toEqual(BOTH_PASS)
  })

  test("the issuer, the listen address and the browser's route can all differ", async () => {
    const [listenPort] = await freePorts(1)
    const { config } = await referenceConfig({
      config: { issuer: 'http://op.invalid:9400', listen: `127.0.0.1:${listenPort}` },
    })
    // This stands in for the network of a container, in which the issuer's name leads to the OP.
    const realFetch = globalThis.fetch
    globalThis.fetch = (url, init) => realFetch(String(url).replace('op.invalid:9400', `127.0.0.1:${listenPort}`), init)
    onTestFinished(() => {
      globalThis.fetch = realFetch
    })
    expect((await score(config, { only, driver })).verdicts).toEqual(BOTH_PASS)
  })

  test('an RP on https is scored', async () => {
    const [port] = await freePorts(1)
    const front = `https://127.0.0.1:${port}`
    const { config, origin } = await referenceConfig({
      request: { redirect_uri: `${front}/callback` },
      client: { redirect_uris: [`${front}/callback`] },
      config: { login: { url: `${front}/login` }, signedIn: { url: `${front}/me` } },
    })
    const identity = await leafCertificate(await localCa(new StateFolder(scratch())), 'RP', ['127.0.0.1'])
    const proxy = createServer(identity, (incoming, outgoing) => {
      const upstream = request(origin + incoming.url, { headers: incoming.headers }, (answer) =>
        answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
      )
      incoming.pipe(upstream.on('error', () => outgoing.destroy()))
    })
    await once(proxy.listen(port, '127.0.0.1'), 'listening')
    onTestFinished(() => proxy.close().closeAllConnections())
    expect((await score(config, { only, driver })).verdicts).toEqual(BOTH_PASS)
  })
})

test("the user's own certificate serves the issuer", async () => {
  const ca = await localCa(new StateFolder(scratch()))
  const folder = scratch({ ...(await leafCertificate(ca, 'own', ['localhost'])), ca: ca.cert })
  const tls = Object.fromEntries(['cert', 'key', 'ca'].map((name) => [name, join(folder, name)]))
  expect(
    (await score(await commandConfig({ config: (...at) => ({ ...https(...at), tls }) }), { only })).verdicts,
  ).toEqual(BOTH_PASS)
  const { target } = await score(
    await commandConfig({ config: (...at) => ({ ...https(...at), tls: { ...tls, key: tls.ca } }) }),
    { only },
  )
  expect(target.error).toContain('"tls.cert" and "tls.key" must be a certificate and its unencrypted key')
})

test('extra claims reach the ID token', async () => {
  const { cases } = await scoreReference({ config: { claims: { groups: ['staff'] } } }, { only })
  expect(cases['id-token/valid/plain'].evidence.messages[0].sent['claims.groups']).toEqual(['staff'])
})

test.each([
  ['a 404', (ctx) => ctx.throw(404)],
  ['a page that says so', (ctx) => Object.assign(ctx, { body: 'The app is starting' })],
])('an app that answers %s while it boots is waited for, after a restart too', async (_, booting) => {
  const routes = (usual) => {
    const upAt = Date.now() + 700
    const delayed = ([path, route]) => [path, (ctx) => (Date.now() < upAt ? booting(ctx) : route(ctx))]
    return Object.fromEntries(Object.entries(usual).map(delayed))
  }
  const { verdicts, target } = await scoreReference({ routes }, { only: [only[1], 'keys/selection/minimal-key'] })
  expect([target.error, target.unsteady, ...Object.values(verdicts)]).toEqual([undefined, undefined, 'pass', 'pass'])
})

test("Keycloak's session_state does not turn on the case for session management", async () => {
  const { cases } = await scoreReference({ config: { provider: 'keycloak' } }, { only: ['logout/session-check'] })
  expect(cases['logout/session-check/changed'].reason).toContain('sessionManagement: true')
})

test('an app that exits after its port has answered is told by that, and not by its login page', async () => {
  const config = await commandConfig()
  const { port } = new URL(config.login.url)
  const app = `require('http').createServer((q, r) => q.url === '/' ? r.end() : process.exit(3)).listen(${port}, '127.0.0.1')`
  const { target } = await score({ ...config, start: { command: `"${process.execPath}" -e "${app}"` } }, { only })
  expect(target.error).toMatch(/^A valid login failed at the start of the login: the RP exited with code 3/)
})
