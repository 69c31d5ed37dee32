import { chmodSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { browserCandidates } from '../../base/find-browser.ts'
import { freePorts } from '../../base/testing/ports.ts'
import { serve } from '../../examples/reference-rp/web/server.ts'
import { RpLog } from '../process/log.ts'
import { scratch } from '../testing/cli.ts'
import { BrowserDriver } from './browser.ts'
import { NoAnswer } from './driver.ts'
import { httpDriver } from './http.ts'

let site
let otherSite
let stop
let noted

const html = (body) => (ctx) =>
  Object.assign(ctx, { body: typeof body === 'function' ? body(ctx) : body, type: 'html' })
const forever = function* () {
  for (;;) yield 'x'.repeat(65_536)
}

beforeAll(async () => {
  const [port] = await freePorts(1)
  site = `http://127.0.0.1:${port}`
  otherSite = `http://localhost:${port}`
  stop = await serve(port, {
    '/set'(ctx) {
      ctx.set('set-cookie', [
        'strict=1; SameSite=Strict',
        'lax=1; SameSite=Lax',
        'unset=1',
        'none=1; SameSite=None; Secure',
        'insecure=1; SameSite=None',
        `big=${'x'.repeat(4096)}`,
      ])
      html('set')(ctx)
    },
    '/echo': html((ctx) => `<p>${ctx.get('cookie').replace(/=1/g, '')}</p>`),
    '/get': html(() => `<meta http-equiv="refresh" content="0; url=${site}/echo">`),
    '/post': html(
      () =>
        `<body onload="document.forms[0].submit()"><form method="post" action="${site}/echo"><input type="hidden" name="a"></form></body>`,
    ),
    '/partitioned'(ctx) {
      ctx.set('set-cookie', 'chips=1; SameSite=None; Secure; Partitioned')
      html('set')(ctx)
    },
    '/clear'(ctx) {
      ctx.set('clear-site-data', '"cookies"')
      html('cleared')(ctx)
    },
    '/expire'(ctx) {
      ctx.set('set-cookie', [
        'lax=; Max-Age=0; SameSite=Lax',
        'unset=; Max-Age=0',
        'none=; Max-Age=0; SameSite=None; Secure',
      ])
      html('expired')(ctx)
    },
    '/note'(ctx) {
      noted = { cookie: ctx.get('cookie').replace(/=1/g, ''), destination: ctx.get('sec-fetch-dest') }
      html('noted')(ctx)
    },
    '/framing': html((ctx) => `<p>outer</p><iframe src="${site}${ctx.query.path}" ${ctx.query.how ?? ''}></iframe>`),
    '/picky': (ctx) => Object.assign(ctx, { status: ctx.accepts('json', 'html') === 'html' ? 200 : 401 }),
    '/sign-out': html(
      `<p>Signed in</p><form method="post" action="/echo"></form><a id="a">Sign out</a><script>a.onclick = () => document.forms[0].submit()</script>`,
    ),
    '/hidden': html('<p>shown</p><p hidden>hidden</p><script>"script"</script>'),
    '/circle': (ctx) => ctx.redirect('/circle'),
    '/stream': (ctx) => Object.assign(ctx, { body: Readable.from(forever()), type: 'text' }),
  })
})
afterAll(() => stop())
afterEach(() => vi.unstubAllEnvs())

const options = {
  // The other site stands for the OP, whose frames load the RP's logout URI.
  get issuer() {
    return otherSite
  },
  timeoutMs: 10_000,
  settleMs: 100,
  onCookie() {},
  onLost() {},
}

describe.each([
  ['http', () => httpDriver(options)],
  ['browser', () => BrowserDriver.launch(options)],
])('the %s driver', (_name, open) => {
  let driver
  beforeAll(async () => {
    driver = await open()
  })
  afterAll(() => driver.close())

  async function visiting(...urls) {
    const tab = await driver.newTab()
    try {
      for (const url of urls) await tab.open(url)
      const view = await tab.view()
      return { ...view, text: view.text.trim() }
    } finally {
      await tab.close()
    }
  }

  test.each([
    ['a URL that is typed in', () => `${site}/echo`, 'strict; lax; unset; none'],
    ['a cross-site GET', () => `${otherSite}/get`, 'lax; unset; none'],
    ['a cross-site POST', () => `${otherSite}/post`, 'unset; none'],
  ])('sends the right cookies with %s', async (_how, url, cookies) => {
    expect((await visiting(`${site}/set`, url())).text).toBe(cookies)
  })

  const framed = (path) => `${otherSite}/framing?path=${path}`

  test('sends a cross-site frame only the cookies that are SameSite=None and not partitioned', async () => {
    await visiting(`${site}/set`, `${site}/partitioned`, framed('/note'))
    expect(noted).toEqual({ cookie: 'none', destination: 'iframe' })
  })

  test.each([
    ['set', () => [framed('/set'), framed('/partitioned')], 'none'],
    ['delete', () => [`${site}/set`, framed('/expire')], 'strict; lax; unset'],
  ])('lets a cross-site frame %s only such a cookie', async (_what, urls, cookies) => {
    expect((await visiting(...urls(), `${site}/echo`)).text).toBe(cookies)
  })

  test.each([
    ['a page', () => `${site}/clear`, ''],
    ['a cross-site frame', () => framed('/clear'), ''],
  ])('follows Clear-Site-Data from %s', async (_where, url, cookies) => {
    expect((await visiting(`${site}/set`, url(), `${site}/echo`)).text).toBe(cookies)
  })

  test('asks for HTML, reads only what shows, and submits no form that waits for a click', async () => {
    expect((await visiting(`${site}/picky`)).status).toBe(200)
    expect((await visiting(`${site}/hidden`)).text).toBe('shown')
    expect((await visiting(`${site}/sign-out`)).url).toBe(`${site}/sign-out`)
  })

  test('gives up on a circle of redirects', async () => {
    await expect(visiting(`${site}/circle`)).rejects.toThrow(NoAnswer)
  })
})

test('a response or a log without end is cut off', async () => {
  await expect((await httpDriver(options).newTab()).open(`${site}/stream`)).rejects.toThrow('over 8 MiB')
  const log = new RpLog()
  const output = Readable.from(
    [...Array(50).fill('y'.repeat(100_000)), '\n', 'line\n'.repeat(10_000), 'z'.repeat(5000)],
    { objectMode: false },
  )
  log.follow(output)
  await new Promise((done) => output.on('close', done))
  const lines = log.since(0, Number.POSITIVE_INFINITY)
  expect(lines.length).toBeLessThanOrEqual(4000)
  expect(lines.at(-1)).toBe(`${'z'.repeat(1000)}…`)
})

test("browsers are tried in order: Playwright's, the PATH with the shell first, Chrome, Edge, and the bundled one", async () => {
  const folder = scratch()
  for (const name of ['chromium', 'chrome-headless-shell']) {
    writeFileSync(join(folder, name), '')
    chmodSync(join(folder, name), 0o755)
  }
  vi.stubEnv('PATH', folder)
  const order = []
  for await (const { executablePath, channel } of browserCandidates(false))
    order.push(channel ?? executablePath?.replace(folder, 'PATH') ?? 'shell')
  const bundled =
    process.platform === 'linux' && process.arch === 'x64' ? [expect.stringContaining('oidc-gauntlet/chromium-')] : []
  expect(order).toEqual([
    'shell',
    'chromium',
    'PATH/chrome-headless-shell',
    'PATH/chromium',
    'chrome',
    'msedge',
    ...bundled,
  ])
})
