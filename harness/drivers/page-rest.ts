import type { Frame, Page } from 'playwright'
import { within } from '../../base/deadline.ts'
import { runIn } from './devtools.ts'
import {
  type DriverOptions,
  type Hop,
  isWebUrl,
  MAX_PAGE_TEXT,
  NoAnswer,
  type PageView,
  placeOf,
  requestKey,
  type Tab,
} from './driver.ts'
import type { Lulls } from './lulls.ts'
import { type RestingPage, type RestLimits, readAtRest } from './page-activity.ts'
import { appFramesOf, popupsOf } from './page-frames.ts'
import type { PageHabits, VainWait } from './page-habits.ts'
import type { PageTraffic } from './page-traffic.ts'

export interface Surroundings {
  options: DriverOptions
  habits: PageHabits
  lulls: Lulls
}

/** In calibration, a request that is still open after this share of the timeout is a long poll. */
const LONG_POLL_SHARE = 0.5
const POLL_AFTER = 5
/** A page that is idle for this long has drawn what it had. */
const PAUSE_MS = 5
/** How much longer than its quiet time a page is watched, before its requests are looked at again. */
const WATCH_MS = 1000

/** It runs in the page. */
async function readNow(maxText: number): Promise<Pick<RestingPage, 'text' | 'scripted'>> {
  if (document.readyState === 'loading')
    await new Promise((resolve) => document.addEventListener('readystatechange', resolve, { once: true }))
  // biome-ignore lint/performance/useDomNodeTextContent: hidden text must not count
  return { text: document.body?.innerText.slice(0, maxText) ?? '', scripted: document.scripts.length > 0 }
}

/** Waits for a page to come to rest. */
export class PageRest {
  readonly vainWaits: VainWait[] = []
  readonly #page: Page
  readonly #traffic: PageTraffic
  readonly #around: Surroundings

  constructor(page: Page, traffic: PageTraffic, around: Surroundings) {
    this.#page = page
    this.#traffic = traffic
    this.#around = around
  }

  inTime<T>(promise: Promise<T>): Promise<T> {
    const { timeoutMs } = this.#around.options
    return within(
      timeoutMs,
      promise,
      () => new NoAnswer(`${placeOf(this.#page.url())} froze for ${timeoutMs / 1000} s.`),
    )
  }

  /** Waits until no request is open and the page has nothing under way, or has only timers and shows the outcome. */
  async reach(began: number, isOutcome?: Tab['isOutcome']): Promise<PageView> {
    const { options, habits } = this.#around
    const { timeoutMs, settleMs } = options
    const traffic = this.#traffic
    const left = (): number => began + timeoutMs + settleMs - Date.now()
    const waitedLong = (): boolean => habits.calibrating && Date.now() - began > timeoutMs * LONG_POLL_SHARE
    while (left() > 0 && !this.#page.isClosed()) {
      if (habits.calibrating) this.#learnBackground(waitedLong())
      if (traffic.navigation?.error)
        throw new NoAnswer(`${requestKey(traffic.navigation)} failed: ${traffic.navigation.error}.`)
      if (traffic.inFlight.size > 0) {
        await traffic.nextEnd(Math.min(left(), 250))
        continue
      }
      const read = await this.#watch(isOutcome)
      if (!read) continue
      habits.restless ||= read.busy && waitedLong()
      if (read.busy && !habits.restless) continue
      return this.#viewOf(read)
    }
    const [open] = traffic.inFlight.values()
    const what = open
      ? `${requestKey(open)} got no complete answer`
      : `${placeOf(this.#page.url())} did not come to rest`
    throw new NoAnswer(`${what} in ${timeoutMs / 1000} s.`)
  }

  /** Reads the page as soon as it has a document, whatever it is doing. */
  async glance(): Promise<PageView> {
    const { navigation } = this.#traffic
    if (navigation?.error && isWebUrl(navigation.url))
      throw new NoAnswer(`${requestKey(navigation)} failed: ${navigation.error}.`)
    // A page that is used again has its last document until another comes, and none does after a redirect to a wallet.
    if (this.#traffic.origins.size === 0) return { url: 'about:blank', status: 0, text: '', scripted: false }
    // It fails while the page is on its way to another, which may show anything.
    const read = await this.inTime(
      runIn(this.#page, readNow, MAX_PAGE_TEXT).catch(() => ({ text: '', scripted: true })),
    )
    return this.#viewOf(read)
  }

  /** Nothing, when a request or a navigation came between. */
  async #watch(isOutcome?: Tab['isOutcome']): Promise<RestingPage | undefined> {
    const { options, habits, lulls } = this.#around
    const traffic = this.#traffic
    const { changes } = traffic
    const paused = await this.#readDocuments({ quietMs: PAUSE_MS })
    if (!paused || traffic.changes !== changes) return undefined
    const view = this.#viewOf(paused)
    if (!view.scripted || paused.busy) return paused
    if (await isOutcome?.(view)) return traffic.changes === changes ? paused : undefined
    const reading = this.#readDocuments({ quietMs: options.settleMs, idleTimers: habits.idleTimers })
    // Behind an open WebSocket, a server may be hard at work for the page.
    const read = await (traffic.openSockets > 0 ? reading : lulls.during(reading))
    if (!read || traffic.changes !== changes) return undefined
    if (!read.busy && read.inVain.length > 0 && traffic.openSockets === 0)
      this.vainWaits.push({ timers: read.inVain, view: this.#viewOf(read) })
    return read
  }

  #viewOf({ text, scripted }: Pick<RestingPage, 'text' | 'scripted'>): PageView {
    const url = this.#page.url()
    const { status = 0, url: requested = url } = this.#traffic.navigation ?? {}
    const hasPopup = popupsOf(this.#page).length > 0
    return {
      url: url.startsWith('chrome-error:') ? requested : url,
      status,
      text,
      scripted: scripted || hasPopup,
      hasPopup,
    }
  }

  async #readDocuments(wait: Pick<RestLimits, 'quietMs' | 'idleTimers'>): Promise<RestingPage | undefined> {
    const limits = { ...wait, limitMs: wait.quietMs + WATCH_MS, maxText: MAX_PAGE_TEXT }
    const readFrame = (frame: Frame): Promise<RestingPage> =>
      frame === this.#page.mainFrame() ? runIn(this.#page, readAtRest, limits) : frame.evaluate(readAtRest, limits)
    const read = (page: Page): Promise<(RestingPage | undefined)[]> =>
      Promise.all(
        appFramesOf(page, this.#around.options.issuer).map((frame) => readFrame(frame).catch(() => undefined)),
      )
    const [own = [], ...popups] = await this.inTime(Promise.all([this.#page, ...popupsOf(this.#page)].map(read)))
    const [main] = own
    const text = own.map((frame) => frame?.text ?? '').join('\n')
    // A frame that keeps reloading itself must not hold up the page.
    const busy = own.some((frame) => frame?.busy) || popups.some(([popup]) => !popup || popup.busy)
    // A timer may have worked in another document than its own.
    const inVain = own.length > 1 || popups.length > 0 ? [] : main?.inVain
    return main && { text: text.slice(0, MAX_PAGE_TEXT), scripted: main.scripted, busy, inVain: inVain ?? [] }
  }

  #learnBackground(waitedLong: boolean): void {
    const { background } = this.#around.habits
    const { hops, inFlight } = this.#traffic
    const repeats = (hop: Hop): number => hops.filter((other) => requestKey(other) === requestKey(hop)).length
    for (const hop of hops) if (!hop.navigation && repeats(hop) >= POLL_AFTER) background.add(requestKey(hop))
    for (const [request, hop] of inFlight) {
      if (hop.navigation || !waitedLong) continue
      background.add(requestKey(hop))
      inFlight.delete(request)
    }
  }
}
