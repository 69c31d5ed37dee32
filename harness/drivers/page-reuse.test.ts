import { afterAll, beforeAll, expect, test } from 'vitest'
import { freePorts } from '../../base/free-port.ts'
import { serve } from '../../examples/reference-rp/web/server.ts'
import { BrowserDriver } from './browser.ts'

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
    '/plain': respond('html', '<p>done</p>'),
    '/scripted': respond('html', '<p>done</p><script>setInterval(() => { localStorage.late = 1 }, 2000)</script>'),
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

const pageOf = (tab) => tab.drive(async (page) => page)

test.each([
  ['ends on a page with no script', () => `/write?then=/plain`, true],
  ['ends on a page with script', () => `/write?then=/scripted`, false],
  ['leaves a service worker', () => `/write?worker&then=/plain`, false],
  ['has been to a second origin', () => `/write?then=${origins[1]}/plain`, false],
])('nothing carries over from a login that %s', async (_name, path, reused) => {
  const created = []
  const release = driver.release
  driver.release = (page, ...rest) => release.call(driver, page, ...rest).finally(() => created.push(page))
  const first = await driver.newTab()
  await first.open(origins[0] + path())
  while ((await first.view()).text !== 'done') await new Promise((tick) => setTimeout(tick, 50))
  await first.close()
  driver.release = release

  const second = await driver.newTab()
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
  expect((await pageOf(second)) === created[0]).toBe(reused)
  await second.close()
})
