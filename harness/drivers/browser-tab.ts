import type { Frame, Locator, Page } from 'playwright'
import { within } from '../../base/deadline.ts'
import { messageOf } from '../../base/setup-error.ts'
import { devtoolsOf } from './devtools.ts'
import { type Hop, NoAnswer, type PageView, placeOf, type StoredCookie, type Tab } from './driver.ts'
import { appFramesOf, popupsOf } from './page-frames.ts'
import type { Leftovers, PagePool } from './page-pool.ts'
import { PageRest, type Surroundings } from './page-rest.ts'
import { PageTraffic } from './page-traffic.ts'

export interface TabHost extends Surroundings {
  newTab(): Promise<BrowserTab>
  pages: PagePool
}

const CLICKABLE = ':is(a, button, input, [role=button])'
/** After this long, a page with script is read again. */
const FRESH_MS = 15
const SCREENSHOT_MS = 2000

const firstLine = (error: unknown): string => messageOf(error).split('\n')[0] ?? ''

export class BrowserTab implements Tab {
  isOutcome?: Tab['isOutcome']
  awaitsWallet = false
  readonly #page: Page
  readonly #host: TabHost
  readonly #traffic: PageTraffic
  readonly #rest: PageRest
  /** The page as it was when it last came to rest. */
  #still?: PageView
  #restedAt = 0
  #changesAtRest = 0
  #reusable = true

  constructor(page: Page, host: TabHost) {
    this.#page = page
    this.#host = host
    this.#traffic = new PageTraffic(page, host.options, host.habits)
    this.#rest = new PageRest(page, this.#traffic, host)
  }

  get hops(): Hop[] {
    return this.#traffic.hops
  }

  get page(): Page {
    return this.#page
  }

  get url(): string {
    return this.#page.url()
  }

  get failedSockets(): number {
    return this.#traffic.failedSockets
  }

  setCookie(url: string, name: string, value: string): Promise<void> {
    return this.#page
      .context()
      .addCookies([{ name, value, url: new URL('/', url).href, httpOnly: true, sameSite: 'Lax' }])
  }

  open(url: string): Promise<void> {
    return this.#step(async () => {
      const before = this.#traffic.navigation
      // A URL that differs from the present one only in its fragment would load nothing.
      if (url.includes('#')) await this.#page.goto('about:blank')
      await this.#page.goto(url, { waitUntil: 'commit' }).catch((error) => {
        // What became of a request that went out is read from the traffic.
        if (this.#traffic.navigation === before)
          throw new NoAnswer(`${placeOf(url)} could not be opened: ${firstLine(error)}`)
      })
    })
  }

  click(selector: string): Promise<void> {
    return this.#step(async () => {
      const frame = (await this.#frameWith(selector, true)) ?? this.#page.mainFrame()
      const matches = frame.locator(selector)
      // A heading may have the same words as the button.
      const clickable = matches.and(frame.locator(`${CLICKABLE}, ${CLICKABLE} *`))
      const element = (await clickable.count()) > 0 ? clickable : matches
      await element
        .filter({ visible: true })
        .first()
        .click()
        .catch((error) => {
          if (this.#traffic.inFlight.size > 0) return
          throw new Error(`Could not click ${selector} on ${placeOf(this.#page.url())}: ${firstLine(error)}`)
        })
    })
  }

  fill(selector: string, value: string): Promise<void> {
    return this.#step(async () => {
      const frame = (await this.#frameWith(selector, true)) ?? this.#page.mainFrame()
      const field = frame.locator(selector).filter({ visible: true }).first()
      const isList = (await field.and(frame.locator('select')).count()) > 0
      await (isList ? field.selectOption(value) : field.fill(value)).catch((error) => {
        throw new Error(`Could not fill ${selector} on ${placeOf(this.#page.url())}: ${firstLine(error)}`)
      })
    })
  }

  html(): Promise<string> {
    // It fails while the page is on its way to another.
    return this.#rest.inTime(this.#page.content()).catch(() => '')
  }

  drive<T>(steps: (page: Page) => Promise<T>): Promise<T> {
    // There is no telling what the user's function leaves behind.
    this.#reusable = false
    const limitMs = 3 * this.#host.options.timeoutMs
    return this.#step(() =>
      within(limitMs, steps(this.#page), () => new NoAnswer(`A function in the config took over ${limitMs / 1000} s.`)),
    )
  }

  async view(): Promise<PageView> {
    const isStale = this.#still?.scripted && (this.awaitsWallet || Date.now() - this.#restedAt > FRESH_MS)
    if (!this.#still || isStale || this.#traffic.changes !== this.#changesAtRest) await this.#step(async () => {})
    if (!this.#still) throw new Error('The page has not come to rest.')
    return this.#still
  }

  async has(selector: string, { visible = false } = {}): Promise<boolean> {
    return (await this.#frameWith(selector, visible)) !== undefined
  }

  async cookies(url: string): Promise<StoredCookie[]> {
    const { hostname } = new URL(url)
    const cookies = (await this.#page.context().cookies()).filter(({ domain }) =>
      `.${hostname}`.endsWith(domain.replace(/^\.?/, '.')),
    )
    return cookies.map(({ name, value, expires, httpOnly, secure }) => ({
      name,
      value,
      persistent: expires > 0,
      httpOnly,
      secure,
    }))
  }

  async keepCookies(): Promise<() => Promise<Tab>> {
    const cookies = await this.#page.context().cookies()
    const host = this.#host
    return async () => {
      const tab = await host.newTab()
      await tab.#page.context().addCookies(cookies)
      return tab
    }
  }

  /** Playwright reads a cookie without SameSite as Lax, so setting it again makes it so. */
  async ageCookies(): Promise<void> {
    const context = this.#page.context()
    await context.addCookies((await context.cookies()).filter(({ sameSite }) => sameSite === 'Lax'))
  }

  async screenshot(mayShow: (text: string) => boolean): Promise<string | undefined> {
    await this.#reportCookies()
    if (!this.#still || !mayShow(this.#still.text)) return undefined
    const taking = devtoolsOf(this.#page).then((cdp) =>
      cdp.send('Page.captureScreenshot', { format: 'jpeg', quality: 60 }),
    )
    const image = await within(SCREENSHOT_MS, taking, () => new Error('no screenshot')).catch(() => undefined)
    return image?.data
  }

  async trace(redact: (text: string) => string): Promise<Uint8Array | undefined> {
    if (!this.#host.options.trace) return undefined
    await this.#reportCookies()
    const { stopTrace } = await import('./trace.ts')
    return this.#rest.inTime(stopTrace(this.#page.context(), redact)).catch(() => undefined)
  }

  async close(): Promise<void> {
    this.#traffic.stop()
    this.#host.habits.learnTimers(this.#traffic.firedTimers, this.#rest.vainWaits, this.#still)
    await this.#reportCookies()
    await this.#host.pages.release(this.#page, this.#leftovers())
  }

  #leftovers(): Leftovers | undefined {
    const { origins, hasCarryOver, hadOtherDocuments, unanswered } = this.#traffic
    // The answer to a beacon may set a cookie after the page has gone.
    if (!this.#reusable || !this.#still || hadOtherDocuments || unanswered.size > 0) return undefined
    return { origins, isRunning: this.#still.scripted, inCache: hasCarryOver }
  }

  /** Those that headers set and deleted again, and those that script set. */
  async #reportCookies(): Promise<void> {
    const read = Promise.all([this.#page.context().cookies(), this.#traffic.cookiesRead()])
    const [cookies] = await this.#rest.inTime(read).catch(() => [[]])
    for (const { value } of cookies) this.#host.options.onCookie(value)
  }

  async #step<T>(act: () => Promise<T>): Promise<T> {
    const began = Date.now()
    this.#still = undefined
    try {
      const result = await act()
      // The time that the step already spent on a request without an answer counts against it.
      const isStillWaiting = this.#traffic.navigation?.status === undefined
      this.#still = await (this.awaitsWallet
        ? this.#rest.glance()
        : this.#rest.reach(isStillWaiting ? began : Date.now(), this.isOutcome))
      this.#restedAt = Date.now()
      this.#changesAtRest = this.#traffic.changes
      return result
    } catch (error) {
      this.#reusable = false
      throw error
    }
  }

  /** A popup comes first, since it lies on top of the page that opened it. */
  async #frameWith(selector: string, visible: boolean): Promise<Frame | undefined> {
    const matches = (frame: Frame): Locator =>
      visible ? frame.locator(selector).filter({ visible }) : frame.locator(selector)
    const pages = [...popupsOf(this.#page), this.#page]
    for (const frame of pages.flatMap((page) => appFramesOf(page, this.#host.options.issuer))) {
      const count = matches(frame).count()
      // Any but the tab's own page may be gone by now.
      if ((await this.#rest.inTime(frame === this.#page.mainFrame() ? count : count.catch(() => 0))) > 0) return frame
    }
    return undefined
  }
}
