import { launchBrowser } from '../base/find-browser.ts'
import { firstOf } from '../base/first-of.ts'
import { loadConfig } from '../harness/config/load.ts'
import { RpLifecycle } from '../harness/process/lifecycle.ts'
import { startOp } from '../harness/site/start-op.ts'
import { BINDING_COOKIE } from '../mock-op/state/login.ts'
import { StateFolder } from '../mock-op/state/state-folder.ts'
import type { CatalogueEntry } from '../suites/entries.ts'
import { type App, configOf } from './apps.ts'

/** What a person would write by hand: one login under the binding cookie, and the text of the page afterwards. */
export type PlainLogin = (
  site: App & { issuer: string; loginUrl: string; meUrl?: string },
  loginId: string,
) => Promise<string>

export const byFetch: PlainLogin = async ({ issuer, loginUrl, meUrl }, loginId) => {
  const jars = new Map([[new URL(issuer).host, [`${BINDING_COOKIE}=${loginId}`]]])
  const follow = async (url: string): Promise<string> => {
    const jar = jars.get(new URL(url).host) ?? []
    const response = await fetch(url, { redirect: 'manual', headers: { cookie: jar.join('; ') } })
    jars.set(new URL(url).host, [...response.headers.getSetCookie().map((cookie) => cookie.replace(/;.*/, '')), ...jar])
    const [text, location] = [await response.text(), response.headers.get('location')]
    return location ? follow(new URL(location, url).href) : text
  }
  await follow(loginUrl)
  return follow(meUrl ?? loginUrl)
}

export async function withPlaywright<T>(use: (login: PlainLogin) => Promise<T>): Promise<T> {
  const browser = await launchBrowser()
  return use(async ({ issuer, loginUrl, meUrl, click, isSinglePage }, loginId) => {
    const context = await browser.newContext()
    await context.addCookies([{ name: BINDING_COOKIE, value: loginId, url: issuer }])
    const page = await context.newPage()
    await page.goto(loginUrl, { waitUntil: isSinglePage ? 'commit' : 'load' })
    if (click) await page.click(click)
    const awaitText = (pattern: RegExp): Promise<unknown> =>
      page.waitForFunction(`${pattern}.test(document.body?.innerText)`)
    if (isSinglePage) await awaitText(/Signed in as|failed/)
    if (meUrl) await page.goto(meUrl)
    if (meUrl && isSinglePage) await awaitText(/signed in/i)
    const text = await page.innerText('body')
    await context.close()
    return text
  }).finally(() => browser.close())
}

/** Milliseconds a login, one after another, against the same OP and RP that a run uses. */
export async function timePlainLogins(app: App, entries: CatalogueEntry[], login: PlainLogin): Promise<number> {
  const config = await loadConfig(configOf(app))
  const target = firstOf(config.targets)
  const { op, files } = await startOp(target, { state: new StateFolder(config.stateDir), seed: 1 })
  const rp = new RpLifecycle(target, op, files, new AbortController().signal)
  const meUrl = app.mePath && new URL(app.mePath, target.entryUrl).href
  const site = { ...app, issuer: op.issuer, loginUrl: target.entryUrl, meUrl }
  try {
    await rp.start()
    // A run has done as many in calibration before its clock starts.
    for (const label of ['a', 'b', 'c', 'd']) {
      if (!(await login(site, op.openLogin(label).id)).includes('Signed in as'))
        throw new Error('The plain login does not sign in.')
    }
    const began = performance.now()
    for (const { id, testCase } of entries) await login(site, op.openLogin(id, testCase.fault).id)
    return (performance.now() - began) / entries.length
  } finally {
    await Promise.all([rp.stop(), op.stop()])
  }
}
