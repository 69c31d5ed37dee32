import type { Browser } from 'playwright'
import { launchBrowser } from '../../base/find-browser.ts'
import type { Address } from '../../mock-op/http/http-request.ts'
import { addressOf } from '../config/target.ts'
import { BrowserTab, type TabHost } from './browser-tab.ts'
import type { Driver, DriverOptions } from './driver.ts'
import { Lulls } from './lulls.ts'
import { PageHabits } from './page-habits.ts'
import { inBrowserTime, PagePool } from './page-pool.ts'

export interface BrowserOptions extends DriverOptions {
  executable?: string
  headed?: boolean
  /** Told when the browser goes away without being asked to. */
  onLost(): void
}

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

const hostAndPort = ({ host, port }: Address): string => `${host.includes(':') ? `[${host}]` : host}:${port}`

export class BrowserDriver implements Driver, TabHost {
  readonly habits = new PageHabits()
  readonly lulls = new Lulls()
  readonly options: BrowserOptions
  readonly #browser: Browser
  readonly pages: PagePool

  private constructor(browser: Browser, options: BrowserOptions) {
    this.#browser = browser
    this.options = options
    this.pages = new PagePool(browser, options)
    browser.on('disconnected', options.onLost)
  }

  static async launch(options: BrowserOptions): Promise<BrowserDriver> {
    const { issuer, route, executable, headed } = options
    const toOp = route ? [`MAP ${hostAndPort(addressOf(issuer))} ${hostAndPort(route)}`] : []
    const hosts = `--host-resolver-rules=${[...toOp, 'MAP *.invalid ~NOTFOUND'].join(', ')}`
    return new BrowserDriver(
      await launchBrowser({ executable, headed, args: [KEEP_FRAMES, PARTITION_STORAGE, hosts] }),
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
    return new BrowserTab(await this.pages.take(), this)
  }

  onRestart(): void {
    this.pages.renew()
  }

  async close(): Promise<void> {
    this.#browser.off('disconnected', this.options.onLost)
    await inBrowserTime(this.#browser.close())
  }
}
