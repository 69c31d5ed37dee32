import { afterAll, beforeAll, expect, test } from 'vitest'
import { freePorts } from '../../base/testing/ports.ts'
import { show } from '../../examples/reference-rp/web/pages.ts'
import { serve } from '../../examples/reference-rp/web/server.ts'
import { BrowserDriver } from './browser.ts'

const TIMERS = {
  '/idle': '',
  '/draws': "who.textContent = 'later'",
  '/asks': "fetch('/idle')",
  '/stores': 'sessionStorage.user = 1',
  '/leaves': "if (location.search) location = '/end'",
  '/unmet': '',
}
let driver
let origin
let stop

beforeAll(async () => {
  const [port] = await freePorts(1)
  origin = `http://127.0.0.1:${port}`
  const page = (act) => (ctx) => show(ctx, `<p id="who">first</p><script>setTimeout(() => { ${act} }, 600)</script>`)
  stop = await serve(port, {
    ...Object.fromEntries(Object.entries(TIMERS).map(([path, act]) => [path, page(act)])),
    '/end': (ctx) => show(ctx, 'end'),
    '/long': (ctx) =>
      show(ctx, '<p id="who">first</p><script>setTimeout(() => { who.textContent = "later" }, 3000)</script>'),
  })
  const options = { issuer: 'http://localhost:1', timeoutMs: 20_000, settleMs: 100, onCookie() {}, onLost() {} }
  driver = await BrowserDriver.launch(options)
})
afterAll(() => Promise.all([driver.close(), stop()]))

async function visit(...paths) {
  const tab = await driver.newTab()
  for (const path of paths) await tab.open(origin + path)
  await tab.close()
}

test('a timer is idle once it has fired for nothing, unless calibration met it on the way to a last page', async () => {
  const idle = () => driver.habits.idleTimers.map((name) => name.split(' ')[0])
  driver.calibrating = true
  for (const paths of [['/idle'], ['/draws'], ['/asks'], ['/stores', '/end'], ['/leaves?on']]) await visit(...paths)
  driver.calibrating = false
  expect(idle()).toEqual(['/idle'])
  await Promise.all(['/draws', '/stores', '/leaves', '/unmet'].map((path) => visit(path)))
  expect(idle()).toEqual(['/idle', '/unmet'])
})

test.each([
  ['an idle timer', (_tab, timer) => driver.habits.learnTimers([], [{ timers: [timer] }])],
  ['any timer once it shows the outcome', (tab) => Object.assign(tab, { isOutcome: async () => true })],
])('a page is read without waiting for %s', async (_name, prepare) => {
  driver.habits = new driver.habits.constructor()
  const tab = await driver.newTab()
  prepare(tab, '/long 3000 () => { who.textContent = "later" }')
  await tab.open(`${origin}/long`)
  expect((await tab.view()).text).toContain('first')
  await tab.close()
})
