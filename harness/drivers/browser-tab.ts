import type { Frame, Locator, Page } from 'playwright'
import { within } from '../../base/deadline.ts'
import { messageOf } from '../../base/setup-error.ts'
import type { Cookie } from '../../suites/kit/rp/stage.ts'
import {
  type DriverOptions,
  type Hop,
  MAX_PAGE_TEXT,
  NoAnswer,
  type PageView,
  placeOf,
  requestKey,
  type Tab,
} from './driver.ts'
import { readAtRest } from './page-activity.ts'
import { PageTraffic } from './page-traffic.ts'

export interface TabHost {
  options: DriverOptions
  calibrating: boolean
  /** Requests that valid logins leave open or keep repeating, such as long polls. */
  background: Set<string>
  /** The pages of valid logins never stop setting timers, so a second of waiting has to do. */
  restless: boolean
  newTab(): Promise<BrowserTab>
  /** Takes the page back. `origins` is absent when it is in no state to be used again. */
  release(page: Page, origins?: Set<string>): Promise<void>
}

/** In calibration, a request that is still open after this share of the timeout is a long poll. */
const LONG_POLL_SHARE = 0.5
const POLL_AFTER = 5
const CLICKABLE = ':is(a, button, input, [role=button])'
/** After this long, a page with script is read again. */
const FRESH_MS = 15

const firstLine = (error: unknown): string => messageOf(error).split('\n')[0] ?? ''

export class BrowserTab implements Tab {
  readonly #page: Page
  readonly #host: TabHost
  readonly #traffic: PageTraffic
  /** The page as it was when it last came to rest. */
  #still?: PageView
  #restedAt = 0
  #changesAtRest = 0
  #reusable = true

  constructor(page: Page, host: TabHost) {
    this.#page = page
    this.#host = host
    this.#traffic = new PageTraffic(page, host.options, host.background)
  }

  get hops(): Hop[] {
    return this.#traffic.hops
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
    return this.#inTime(this.#page.content()).catch(() => '')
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
    const isStale = this.#still?.scripted && Date.now() - this.#restedAt > FRESH_MS
    if (!this.#still || isStale || this.#traffic.changes !== this.#changesAtRest) await this.#step(async () => {})
    if (!this.#still) throw new Error('The page has not come to rest.')
    return this.#still
  }

  async has(selector: string, { visible = false } = {}): Promise<boolean> {
    return (await this.#frameWith(selector, visible)) !== undefined
  }

  async cookies(url: string): Promise<Cookie[]> {
    const { hostname } = new URL(url)
    const cookies = (await this.#page.context().cookies()).filter(({ domain }) =>
      `.${hostname}`.endsWith(domain.replace(/^\.?/, '.')),
    )
    return cookies.map(({ name, expires, httpOnly, secure }) => ({ name, persistent: expires > 0, httpOnly, secure }))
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
    const image = await this.#page.screenshot({ type: 'jpeg', quality: 60, timeout: 2000 }).catch(() => undefined)
    return image?.toString('base64')
  }

  async trace(redact: (text: string) => string): Promise<Uint8Array | undefined> {
    if (!this.#host.options.trace) return undefined
    await this.#reportCookies()
    const { stopTrace } = await import('./trace.ts')
    return this.#inTime(stopTrace(this.#page.context(), redact)).catch(() => undefined)
  }

  async close(): Promise<void> {
    this.#traffic.stop()
    await this.#reportCookies()
    // Script on the last page could write to storage again after it is wiped.
    const isInert = this.#reusable && this.#still?.scripted === false && !this.#traffic.hadOtherDocuments
    await this.#host.release(this.#page, isInert ? this.#traffic.origins : undefined)
  }

  /** Those that headers set and deleted again, and those that script set. */
  async #reportCookies(): Promise<void> {
    const read = Promise.all([this.#page.context().cookies(), this.#traffic.cookiesRead()])
    const [cookies] = await this.#inTime(read).catch(() => [[]])
    for (const { value } of cookies) this.#host.options.onCookie(value)
  }

  async #step<T>(act: () => Promise<T>): Promise<T> {
    const began = Date.now()
    this.#still = undefined
    try {
      const result = await act()
      // The time that the step already spent on a request without an answer counts against it.
      const isStillWaiting = this.#traffic.navigation?.status === undefined
      this.#still = await this.#settle(isStillWaiting ? began : Date.now())
      this.#restedAt = Date.now()
      this.#changesAtRest = this.#traffic.changes
      return result
    } catch (error) {
      this.#reusable = false
      throw error
    }
  }

  #inTime<T>(promise: Promise<T>): Promise<T> {
    const { timeoutMs } = this.#host.options
    return within(
      timeoutMs,
      promise,
      () => new NoAnswer(`${placeOf(this.#page.url())} froze for ${timeoutMs / 1000} s.`),
    )
  }

  /** Waits until no request is open and the page has nothing under way, however long or short that takes. */
  async #settle(began: number): Promise<PageView> {
    const { timeoutMs, settleMs } = this.#host.options
    const traffic = this.#traffic
    const left = (): number => began + timeoutMs + settleMs - Date.now()
    const waitedLong = (): boolean => this.#host.calibrating && Date.now() - began > timeoutMs * LONG_POLL_SHARE
    while (left() > 0 && !this.#page.isClosed()) {
      if (this.#host.calibrating) this.#learnBackground(waitedLong())
      if (traffic.navigation?.error)
        throw new NoAnswer(`${requestKey(traffic.navigation)} failed: ${traffic.navigation.error}.`)
      if (traffic.inFlight.size > 0) {
        await traffic.nextEnd(Math.min(left(), 250))
        continue
      }
      const changes = traffic.changes
      const read = await this.#readDocuments()
      if (!read || traffic.changes !== changes) continue
      this.#host.restless ||= read.busy && waitedLong()
      if (read.busy && !this.#host.restless) continue
      const url = this.#page.url()
      const { status = 0, url: requested = url } = traffic.navigation ?? {}
      return {
        url: url.startsWith('chrome-error:') ? requested : url,
        status,
        text: read.text,
        scripted: read.scripted || this.#popups.length > 0,
        hasPopup: this.#popups.length > 0,
      }
    }
    const [open] = traffic.inFlight.values()
    const what = open
      ? `${requestKey(open)} got no complete answer`
      : `${placeOf(this.#page.url())} did not come to rest`
    throw new NoAnswer(`${what} in ${timeoutMs / 1000} s.`)
  }

  get #popups(): Page[] {
    return this.#page
      .context()
      .pages()
      .filter((page) => page !== this.#page)
  }

  /** The page, and then the frames in it that are not the OP's. */
  #framesOf(page: Page): Frame[] {
    const op = `${new URL(this.#host.options.issuer).origin}/`
    const isApps = (url: string): boolean => /^(https?:|about:srcdoc)/.test(url) && !url.startsWith(op)
    return [page.mainFrame(), ...page.frames().filter((frame) => frame.parentFrame() && isApps(frame.url()))]
  }

  /** A popup comes first, since it lies on top of the page that opened it. */
  async #frameWith(selector: string, visible: boolean): Promise<Frame | undefined> {
    const matches = (frame: Frame): Locator =>
      visible ? frame.locator(selector).filter({ visible }) : frame.locator(selector)
    for (const frame of [...this.#popups, this.#page].flatMap((page) => this.#framesOf(page))) {
      const count = matches(frame).count()
      // Any but the tab's own page may be gone by now.
      if ((await this.#inTime(frame === this.#page.mainFrame() ? count : count.catch(() => 0))) > 0) return frame
    }
    return undefined
  }

  /** Nothing, when a navigation cuts the reading short. The next round reads the new page. */
  async #readDocuments(): Promise<Awaited<ReturnType<typeof readAtRest>> | undefined> {
    const { settleMs } = this.#host.options
    const limits = { quietMs: settleMs, limitMs: settleMs + 1000, maxText: MAX_PAGE_TEXT }
    const read = (page: Page) =>
      Promise.all(this.#framesOf(page).map((frame) => frame.evaluate(readAtRest, limits).catch(() => undefined)))
    const [own = [], ...popups] = await this.#inTime(Promise.all([this.#page, ...this.#popups].map(read)))
    const [main] = own
    const text = own.map((frame) => frame?.text ?? '').join('\n')
    // A frame that keeps reloading itself must not hold up the page.
    const busy = own.some((frame) => frame?.busy) || popups.some(([popup]) => !popup || popup.busy)
    return main && { text: text.slice(0, MAX_PAGE_TEXT), scripted: main.scripted, busy }
  }

  #learnBackground(waitedLong: boolean): void {
    const { hops, inFlight } = this.#traffic
    const repeats = (hop: Hop): number => hops.filter((other) => requestKey(other) === requestKey(hop)).length
    for (const hop of hops)
      if (!hop.navigation && repeats(hop) >= POLL_AFTER) this.#host.background.add(requestKey(hop))
    for (const [request, hop] of inFlight) {
      if (hop.navigation || !waitedLong) continue
      this.#host.background.add(requestKey(hop))
      inFlight.delete(request)
    }
  }
}
