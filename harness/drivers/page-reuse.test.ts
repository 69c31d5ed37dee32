import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { freePorts } from '../../base/testing/ports.ts'
import { serve } from '../../examples/reference-rp/web/server.ts'
import { BrowserDriver } from './browser.ts'
import { couldCarryOver } from './cached-responses.ts'

const WRITE = `
document.cookie = 'script=1'
localStorage.a = sessionStorage.a = window.name = 'left'
await new Promise((done) => { const open = indexedDB.open('left'); open.onsuccess = () => done(open.result.close()) })
await (await caches.open('left')).put('/a', new Response('left'))
await (await navigator.storage.getDirectory()).getFileHandle('left', { create: true })
await fetch('/cached').then((response) => response.text())
if (location.search.includes('worker')) await navigator.serviceWorker.register('/worker.js').then(() => navigator.serviceWorker.ready)`

const READ = `
const files = []
for await (const name of (await navigator.storage.getDirectory()).keys()) files.push(name)
return { cookie: document.cookie, local: localStorage.length, session: sessionStorage.length, name: window.name, files,
  databases: (await indexedDB.databases()).length, caches: await caches.keys(), workers: (await navigator.serviceWorker.getRegistrations()).length,
  sent: await (await fetch('/echo')).text(), cached: await (await fetch('/cached')).text() }`

let driver
let origins
let stops
let served = 0
const unanswered = []

beforeAll(async () => {
  const ports = await freePorts(2)
  origins = ports.map((port) => `http://127.0.0.1:${port}`)
  const respond =
    (type, body, headers = {}) =>
    (ctx) => {
      ctx.set(headers)
      Object.assign(ctx, { body: typeof body === 'function' ? body(ctx) : body, type })
    }
  const routes = {
    '/write': respond(
      'html',
      (ctx) =>
        `<script type="module">const poll = setInterval(() => {}, 50); ${WRITE}; location = ${JSON.stringify(ctx.query.then)}</script>`,
      { 'set-cookie': 'header=1; HttpOnly' },
    ),
    '/covers-up': respond(
      'html',
      `<body><script>setInterval(() => { localStorage.a = 1 }, 20); document.body.innerText = 'done'</script>`,
    ),
    '/plain': respond('html', '<p>done</p>'),
    '/scripted': respond('html', '<p>done</p><script>setInterval(() => { localStorage.late = 1 }, 2000)</script>'),
    '/parting': respond(
      'html',
      `<p>done</p><script>onbeforeunload = onpagehide = onunload = document.onvisibilitychange = () => {
        localStorage.a = sessionStorage.a = window.name = 'late'; document.cookie = 'late=1'; navigator.sendBeacon('/slow-cookie') }</script>`,
    ),
    '/beacon': respond('html', `<p>done</p><script>navigator.sendBeacon('/slow-cookie')</script>`),
    '/slow-cookie': (ctx) =>
      new Promise((done) => unanswered.push(done)).then(() => respond('text', 'ok', { 'set-cookie': 'slow=1' })(ctx)),
    '/working': respond(
      'html',
      (ctx) =>
        `<p>done</p><script>held = new ${ctx.query.kind}(URL.createObjectURL(new Blob([''], { type: 'text/javascript' }))); setTimeout(() => {}, 90)</script>`,
    ),
    '/framing': respond('html', (ctx) => `<p>done</p><iframe hidden src="${ctx.query.src}"></iframe>`),
    '/stores': respond('html', '<script>localStorage.a = sessionStorage.a = 1</script>'),
    '/uses': respond('html', (ctx) => `<body><script src="/asset.js?${ctx.querystring}"></script></body>`),
    '/asset.js'(ctx) {
      respond('js', `document.body.innerText = ${++served}`, { 'cache-control': ctx.query.control })(ctx)
    },
    '/worker.js': respond('js', ''),
    '/echo': respond('text', (ctx) => ctx.get('cookie') || 'none'),
    '/cached': respond('text', () => `${++served}`, { 'cache-control': 'max-age=3600' }),
  }
  stops = await Promise.all(ports.map((port) => serve(port, routes)))
  driver = await BrowserDriver.launch({
    issuer: 'http://localhost:1',
    timeoutMs: 20_000,
    settleMs: 100,
    onCookie() {},
    onLost() {},
  })
})

afterAll(() => Promise.all([driver.close(), ...stops.map((stop) => stop())]))

/** Returns the text on which it ends, and its page. */
async function visit(path, isEnd = () => true) {
  const release = vi.spyOn(driver.pages, 'release')
  const tab = await driver.newTab()
  await tab.open(origins[0] + path)
  while (!isEnd((await tab.view()).text.trim())) await sleep(50)
  const { text } = await tab.view()
  await tab.close()
  const [page] = release.mock.lastCall
  release.mockRestore()
  return { text, page }
}

test.each([
  ['ends on a page with no script', () => `/write?then=/plain`, true],
  ['ends on a page with script', () => `/write?then=/scripted`, true],
  ['ends on a page whose script has removed itself', () => `/write?then=/covers-up`, true],
  ['stores and sends things as its page unloads', () => `/write?then=/parting`, true],
  ['has a frame of its own origin', () => `/write?then=/framing?src=/stores`, true],
  ['has a frame of another origin', () => `/write?then=/framing?src=${origins[1]}/stores`, false],
  ['has a beacon on its way', () => `/write?then=/beacon`, false],
  ['leaves a worker', () => `/write?then=/working?kind=Worker`, false],
  ['leaves a shared worker', () => `/write?then=/working?kind=SharedWorker`, false],
  ['leaves a service worker', () => `/write?worker&then=/plain`, false],
  ['has been to a second origin', () => `/write?then=${origins[1]}/plain`, false],
])('nothing carries over from a login that %s', async (_name, path, reused) => {
  const first = await visit(path(), (text) => text === 'done')
  const second = await driver.newTab()
  for (const answer of unanswered.splice(0)) answer()
  await second.open(`${origins[0]}/plain`)
  const before = served
  const found = await second.drive((page) => page.evaluate(`(async () => { ${READ} })()`))
  expect(found).toEqual({
    cookie: '',
    local: 0,
    session: 0,
    name: '',
    files: [],
    databases: 0,
    caches: [],
    workers: 0,
    sent: 'none',
    cached: `${before + 1}`,
  })
  expect(await second.drive(async (page) => page === first.page)).toBe(reused)
  await second.close()
})

test('a script stays cached, unless it is private or the app has been restarted', async () => {
  const load = async (control) => (await visit(`/uses?control=${control}`)).text
  const shared = await load('max-age=3600')
  expect(await load('max-age=3600')).toBe(shared)
  driver.onRestart()
  expect(await load('max-age=3600')).not.toBe(shared)
  expect(await load('private,max-age=3600')).not.toBe(await load('private,max-age=3600'))
})

test.each([
  ['document', 200, {}, false],
  ['document', 200, { etag: '"a"', 'cache-control': 's-maxage=60' }, false],
  ['document', 200, { 'cache-control': 'max-age=60' }, true],
  ['document', 200, { 'cache-control': 'no-store', expires: '0' }, false],
  ['document', 301, {}, true],
  ['document', 200, { 'last-modified': 'Wed, 01 Jan 2020 00:00:00 GMT' }, false],
  ['document', 200, { 'last-modified': 'Wed, 01 Jan 2020 00:00:00 GMT', vary: 'Cookie' }, true],
  ['fetch', 200, { 'last-modified': new Date().toUTCString() }, true],
  ['script', 200, { 'cache-control': 'max-age=60' }, false],
  ['script', 401, { 'cache-control': 'max-age=60' }, true],
])('a %s with status %i and %j empties the cache: %s', (type, status, headers, expected) => {
  expect(couldCarryOver({ type, status, headers })).toBe(expected)
})
