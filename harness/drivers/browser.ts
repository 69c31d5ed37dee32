import type { Browser, CDPSession, Page } from 'playwright'
import { within } from '../../base/deadline.ts'
import { launchBrowser } from '../../base/find-browser.ts'
import type { Address } from '../../mock-op/http/http-request.ts'
import { addressOf } from '../config/target.ts'
import { BrowserTab, type TabHost } from './browser-tab.ts'
import { type Driver, type DriverOptions, NoAnswer } from './driver.ts'
import { Lulls } from './lulls.ts'
import { watchActivity } from './page-activity.ts'
import { PageHabits, TIMER_MARKER } from './page-habits.ts'

export interface BrowserOptions extends DriverOptions {
  executable?: string
  headed?: boolean
  /** Told when the browser goes away without being asked to. */
  onLost(): void
}

/** A page's own memory grows with use, so it does not serve for ever. */
const MAX_USES = 30
/**
 * Chromium makes a new frame for each navigation, which took two thirds of a login's time. This keeps the frame, and
 * pages cannot tell. It replaces Playwright's own flag, so it repeats the one feature that that turns on.
 */
const KEEP_FRAMES = '--enable-features=CDPScreenshotNewSurface,RenderDocument:level/crashed-frame'
/**
 * Playwright turns off the partitioning of a cross-site frame's storage, which users' browsers have on. Chromium reads
 * only the last such flag, so this repeats the features that would change a login or make requests of their own.
 */
const PARTITION_STORAGE = `--disable-features=${[
  'HttpsUpgrades',
  'HttpsFirstBalancedModeAutoEnable',
  'PaintHolding',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'LensOverlay',
  'MediaRouter',
  'OptimizationHints',
  'NetworkTimeServiceQuerying',
  'AimEnabled',
  'PreconnectToSearch',
  'TcpPortRandomizationWin',
  'msForceBrowserSignIn',
].join()}`
const BROWSER_CALL_MS = 30_000

const hostAndPort = ({ host, port }: Address): string => `${host.includes(':') ? `[${host}]` : host}:${port}`

export class BrowserDriver implements Driver, TabHost {
  readonly habits = new PageHabits()
  readonly lulls = new Lulls()
  readonly options: BrowserOptions
  readonly #browser: Browser
  readonly #idle: Page[] = []
  readonly #pages = new WeakMap<Page, { cdp: Promise<CDPSession>; uses: number }>()

  private constructor(browser: Browser, options: BrowserOptions) {
    this.#browser = browser
    this.options = options
    browser.on('disconnected', options.onLost)
  }

  static async launch(options: BrowserOptions): Promise<BrowserDriver> {
    const { issuer, route, executable, headed } = options
    const args = route ? [`--host-resolver-rules=MAP ${hostAndPort(addressOf(issuer))} ${hostAndPort(route)}`] : []
    return new BrowserDriver(
      await launchBrowser({ executable, headed, args: [KEEP_FRAMES, PARTITION_STORAGE, ...args] }),
      options,
    )
  }

  get browser(): string {
    return `Chromium ${this.#browser.version()}`
  }

  get calibrating(): boolean {
    return this.habits.calibrating
  }

  set calibrating(calibrating: boolean) {
    this.habits.calibrating = calibrating
  }

  async newTab(): Promise<BrowserTab> {
    return new BrowserTab(this.#idle.pop() ?? (await this.#inTime(this.#newPage())), this)
  }

  /** A new context costs more than a login, so a page is wiped and kept wherever all that it stored can be reached. */
  async release(page: Page, origins?: Set<string>): Promise<void> {
    const wiped = origins && !this.options.trace && (await this.#inTime(this.#wipe(page, origins)).catch(() => false))
    if (wiped) this.#idle.push(page)
    else await this.#inTime(page.context().close()).catch(() => {})
  }

  async close(): Promise<void> {
    this.#browser.off('disconnected', this.options.onLost)
    await this.#inTime(this.#browser.close())
  }

  #inTime<T>(call: Promise<T>): Promise<T> {
    return within(
      BROWSER_CALL_MS,
      call,
      () => new NoAnswer(`The browser did not respond in ${BROWSER_CALL_MS / 1000} s.`),
    )
  }

  async #newPage(): Promise<Page> {
    // The OP's certificate is from a local CA, and so is an RP's, as a rule.
    const context = await this.#browser.newContext({ ignoreHTTPSErrors: true, viewport: { width: 960, height: 540 } })
    context.setDefaultTimeout(this.options.timeoutMs)
    await context.addInitScript(watchActivity, TIMER_MARKER)
    if (this.options.trace) await (await import('./trace.ts')).startTrace(context)
    return context.newPage()
  }

  async #wipe(page: Page, origins: Set<string>): Promise<boolean> {
    const { origin } = new URL(page.url())
    const opOrigin = new URL(this.options.issuer).origin
    // Session storage can be reached only from its own origin. The OP's pages store nothing.
    const elsewhere = [...origins].some((other) => other !== origin && other !== opOrigin)
    const state = this.#pages.get(page) ?? { cdp: page.context().newCDPSession(page), uses: 0 }
    this.#pages.set(page, state)
    const cdp = await state.cdp
    if (
      elsewhere ||
      page.context().pages().length > 1 ||
      page.context().serviceWorkers().length > 0 ||
      ++state.uses > MAX_USES
    )
      return false
    await Promise.all([
      page.evaluate('sessionStorage.clear(), window.name = ""'),
      cdp.send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' }),
      cdp.send('Network.clearBrowserCache'),
      cdp.send('Page.resetNavigationHistory'),
      page.context().clearCookies(),
    ])
    return true
  }
}
