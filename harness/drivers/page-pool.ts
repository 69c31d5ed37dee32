import type { Browser, CDPSession, Page } from 'playwright'
import { within } from '../../base/deadline.ts'
import { devtoolsOf, runIn } from './devtools.ts'
import { type DriverOptions, NoAnswer } from './driver.ts'
import { watchActivity } from './page-activity.ts'
import { TIMER_MARKER } from './page-habits.ts'

/** What a login has left in its page. */
export interface Leftovers {
  /** The origins whose documents ran there, and so may have stored something. */
  origins: Set<string>
  /** Its last page has script. */
  isRunning: boolean
  inCache: boolean
}

interface Pooled {
  uses: number
  /** The value of the pool's `#renewals` when its cache was last empty. */
  cachedSince: number
}

/** A page's own memory grows with use, so it does not serve for ever. */
const MAX_USES = 100
const BROWSER_CALL_MS = 30_000
const TRAFFIC_EVENTS = ['request', 'response', 'requestfinished', 'requestfailed']

export const inBrowserTime = <T>(call: Promise<T>): Promise<T> =>
  within(BROWSER_CALL_MS, call, () => new NoAnswer(`The browser did not respond in ${BROWSER_CALL_MS / 1000} s.`))

/** A new context costs more than a login, so a page is wiped and kept wherever all that it stored can be reached. */
export class PagePool {
  readonly #browser: Browser
  readonly #options: DriverOptions
  /** Each is wiped or made while other work goes on. */
  readonly #ready: Promise<Page | undefined>[] = []
  readonly #states = new WeakMap<Page, Pooled>()
  #renewals = 0

  constructor(browser: Browser, options: DriverOptions) {
    this.#browser = browser
    this.#options = options
    this.#prepare()
  }

  async take(): Promise<Page> {
    const page = (await this.#ready.shift()) ?? (await inBrowserTime(this.#newPage()))
    const state = this.#states.get(page)
    if (state && state.cachedSince < this.#renewals) await inBrowserTime(this.#clearCache(page, state))
    return page
  }

  /** Without `leftovers` the page is in no state to be used again. */
  async release(page: Page, leftovers?: Leftovers): Promise<void> {
    const wiping = leftovers && !this.#options.trace && inBrowserTime(this.#wipe(page, leftovers)).catch(() => false)
    const ending = Promise.resolve(wiping).then(async (isWiped) => {
      if (!isWiped) await inBrowserTime(page.context().close()).catch(() => {})
      return isWiped
    })
    this.#ready.push(ending.then((isWiped) => (isWiped ? page : this.#spare())))
    // Its script must not go on into the next login's time.
    if (leftovers?.isRunning !== false) await ending
  }

  /** For an app that starts again, whose assets may change with its settings. */
  renew(): void {
    this.#renewals++
    this.#prepare()
  }

  #prepare(): void {
    if (this.#ready.length === 0) this.#ready.push(this.#spare())
  }

  /** Whoever takes it meets any failure again, in making one of its own. */
  #spare(): Promise<Page | undefined> {
    return inBrowserTime(this.#newPage()).catch(() => undefined)
  }

  async #newPage(): Promise<Page> {
    // The OP's certificate is from a local CA, and so is an RP's, as a rule.
    const context = await this.#browser.newContext({ ignoreHTTPSErrors: true, viewport: { width: 960, height: 540 } })
    context.setDefaultTimeout(this.#options.timeoutMs)
    // Playwright makes a call for an event's first listener and for its last, which would be eight for each login.
    for (const name of TRAFFIC_EVENTS) context.on(name as 'request', () => {})
    await context.addInitScript(watchActivity, TIMER_MARKER)
    if (this.#options.trace) await (await import('./trace.ts')).startTrace(context)
    return context.newPage()
  }

  async #wipe(page: Page, { origins, isRunning, inCache }: Leftovers): Promise<boolean> {
    const context = page.context()
    const { origin } = new URL(page.url())
    const opOrigin = new URL(this.#options.issuer).origin
    // Session storage can be reached only from its own origin. The OP's pages store nothing.
    const elsewhere = [...origins].some((other) => other !== origin && other !== opOrigin)
    const state = this.#states.get(page) ?? { uses: 0, cachedSince: this.#renewals }
    this.#states.set(page, state)
    const cdp = await devtoolsOf(page)
    if (elsewhere || context.pages().length > 1 || context.serviceWorkers().length > 0 || ++state.uses > MAX_USES)
      return false
    if (isRunning && !(await this.#leave(page, cdp))) return false
    await Promise.all([
      !isRunning && runIn(page, clearTabStorage),
      cdp.send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' }),
      inCache && this.#clearCache(page, state),
      cdp.send('Page.resetNavigationHistory'),
      cdp.send('Network.clearBrowserCookies'),
    ])
    return true
  }

  /** Script is turned off first, or the page could store and send things as it unloads. False if a worker may go on. */
  async #leave(page: Page, cdp: CDPSession): Promise<boolean> {
    const [{ targetInfos }] = await Promise.all([
      cdp.send('Target.getTargets', { filter: [{ type: 'shared_worker' }] }),
      cdp.send('Emulation.setScriptExecutionDisabled', { value: true }),
    ])
    if (targetInfos.length > 0 || page.workers().length > 0) return false
    await runIn(page, clearTabStorage)
    await page.goto('about:blank', { waitUntil: 'commit' })
    await cdp.send('Emulation.setScriptExecutionDisabled', { value: false })
    return true
  }

  async #clearCache(page: Page, state: Pooled): Promise<void> {
    state.cachedSince = this.#renewals
    await (await devtoolsOf(page)).send('Network.clearBrowserCache')
  }
}

/** It runs in the page. */
function clearTabStorage(): void {
  sessionStorage.clear()
  window.name = ''
}
