import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { parse } from 'yaml'
import { show } from '../../examples/reference-rp/web/pages.ts'
import { cli, commandConfig, resultIn, scratch } from '../testing/cli.ts'
import { ROOT, referenceConfig } from '../testing/reference.ts'
import { withSignUpForm } from '../testing/sign-up-form.ts'

async function initThenRun(settings, flagsFor, file = 'gauntlet.config.yaml') {
  const { issuer, start, login } = await commandConfig(settings)
  const cwd = scratch()
  const options = { cwd, env: start.env }
  const init = await cli(
    ['init', '--issuer', issuer, '--start', start.command, ...flagsFor(new URL(login.url).origin)],
    options,
  )
  expect(init).toEqual({
    code: 0,
    stderr: '',
    stdout: expect.stringMatching(/Issuer +http.*Client ID +gauntlet.*Client secret +a-test/s),
  })
  await cli(['run', '--only', 'id-token/iss/wrong,id-token/exp/past', '--driver', 'http'], options)
  expect(Object.values(resultIn(cwd).verdicts)).toEqual(['pass', 'fail'])
  return readFileSync(join(cwd, file), 'utf8')
}

test('learns the redirect URI, the flow, the authentication, the button and the signed-in check', async () => {
  const settings = {
    flaws: ['exp-unchecked'],
    registration: { token_endpoint_auth_method: 'client_secret_post' },
    request: { response_type: 'code id_token', response_mode: 'form_post' },
  }
  const text = await initThenRun(settings, (origin) => ['--login-url', `${origin}/`])
  for (const learned of [
    '/callback',
    '- code id_token',
    'client_secret_post',
    'click: text=Sign in',
    '/me',
    'text: Signed in as',
  ])
    expect(text).toContain(learned)
})

test('learns that a client is public, and writes TypeScript when asked', async () => {
  const flags = (origin) => ['--login-url', `${origin}/login`, '--driver', 'http', '--config', 'gauntlet.config.ts']
  const text = await initThenRun({ flaws: ['exp-unchecked'], clientSecret: '' }, flags, 'gauntlet.config.ts')
  expect(text).toContain('"token_endpoint_auth_method": "none"')
  expect(text).not.toContain('client_secret')
})

test('replaces no config unasked, and with no terminal says which flag it needs', async () => {
  const cwd = scratch({ 'gauntlet.config.json': 'mine' })
  expect(await cli(['init'], { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') })
  expect(await cli(['init', '--force'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--login-url'),
  })
  expect(readFileSync(join(cwd, 'gauntlet.config.json'), 'utf8')).toBe('mine')
})

const configIn = (cwd) => parse(readFileSync(join(cwd, 'gauntlet.config.yaml'), 'utf8'))

describe('for an app that is started by hand, init', () => {
  async function init(routes, path, ...flags) {
    const { config, origin } = await referenceConfig({ routes })
    const { issuer, client } = config
    const cwd = scratch()
    const args = ['--issuer', issuer, '--client-secret', client.client_secret, '--driver', 'http', ...flags]
    const running = cli(['init', '--login-url', origin + path, ...args], { cwd })
    await running.printed(/Start or restart your app/)
    onTestFinished(await config.start({ issuer, clientId: client.client_id, clientSecret: client.client_secret }))
    const { stdout, stderr } = await running
    expect(stderr).toBe('')
    return { stdout, config: configIn(cwd) }
  }

  test('finds a chain of buttons, and leaves the password form and other providers alone', async () => {
    const strays = []
    const routes = () => ({
      '/accounts': (ctx) =>
        show(
          ctx,
          `<a href="/accounts">Sign In</a><form action="/stray"><input type="password"><button>Sign In</button></form>
           <a href="/stray?github">Sign in with GitHub</a><a href="/accounts/oidc/corp?next=/">Corp</a>`,
        ),
      '/accounts/oidc/corp': (ctx) => show(ctx, '<form action="/login"><button>Continue</button></form>'),
      '/stray': (ctx) => strays.push(ctx.url),
    })
    expect((await init(routes, '/accounts')).config.login.click).toEqual(['text=Corp', 'text=Continue'])
    expect(strays).toEqual([])
  })

  test('notices a sign-up form, and writes the steps that fill it in', async () => {
    const { config, stdout } = await init(withSignUpForm(), '/login')
    expect(config.login.then).toEqual([
      { fill: '[name="username"]', value: '{preferred_username}' },
      { click: '[name="terms"]' },
      { click: 'text=Create account' },
    ])
    expect([config.signedIn.text, stdout]).toEqual(['Signed in as', expect.stringContaining('A form follows')])
  })

  test("takes a signed-in page's own form for none of the login's, and pins the user", async () => {
    const withForm = (usual) => async (ctx) => {
      await usual(ctx)
      ctx.body += '<form action="/me"><input name="note"><button>Save</button></form>'
    }
    const routes = (usual) => ({ '/': withForm(usual['/']), '/me': withForm(usual['/me']) })
    const { config } = await init(routes, '/login', '--user', 'sub=007', '--user', 'alice@corp.example')
    expect([config.login.then, config.user]).toEqual([undefined, { sub: '007', email: 'alice@corp.example' }])
  })
})

test('picks up the provider and the issuer that the app was written for', async () => {
  const { issuer, start, login } = await commandConfig()
  const cwd = scratch()
  const command = `OIDC_ISSUER=${issuer}/realms/shop ${start.command}`
  const flags = ['--issuer', issuer, '--start', command, '--login-url', login.url, '--driver', 'http']
  const { stdout } = await cli(['init', ...flags], { cwd, env: start.env })
  expect(stdout).toContain('Trying again with provider: "keycloak"')
  expect(configIn(cwd)).toMatchObject({ provider: 'keycloak', issuer: `${issuer}/realms/shop` })
})

test('names the kind for an API, and writes its config', async () => {
  const { config } = await referenceConfig({ audience: 'orders', scope: 'orders:read' })
  const { issuer, url } = config
  const api = `import { startReferenceApi } from '${ROOT}dist/examples/reference-rp/start.js'
    await startReferenceApi({ port: ${new URL(url).port}, issuer: process.env.OIDC_ISSUER, audience: 'orders', scope: 'orders:read' })`
  const options = { cwd: scratch({ 'api.mjs': api }) }
  const init = (...flags) => cli(['init', '--issuer', issuer, '--start', 'node api.mjs', ...flags], options)
  expect((await init('--login-url', url, '--driver', 'http')).stderr).toMatch(
    /as an API does.\s+An API is scored with "kind: api"/,
  )
  await init('--kind', 'api', '--url', url, '--audience', 'orders', '--scope', 'orders:read')
  expect(configIn(options.cwd)).toMatchObject({ kind: 'api', url, audience: 'orders', scope: 'orders:read' })
  expect((await cli(['run', '--only', 'access-token/scope/other'], options)).code).toBe(0)
})

test.each([
  [['--url', 'http://127.0.0.1:1/orders'], '--url has no use with --kind web'],
  [['--kind', 'library'], '--kind must be one of web, api, native'],
  [['--login-url', 'http://127.0.0.1:1/', '--user', 'alice'], '--user takes an email address, or CLAIM=VALUE'],
])('refuses %j', async (flags, message) => {
  expect(await cli(['init', ...flags], { cwd: scratch() })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  })
})
