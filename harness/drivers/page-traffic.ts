import type { ConsoleMessage, Frame, Page, Request, Response, WebSocket } from 'playwright'
import { clock } from '../../mock-op/state/events.ts'
import { couldCarryOver } from './cached-responses.ts'
import { cookieValue, type DriverOptions, type Hop, MAX_HOPS, requestKey } from './driver.ts'
import { type PageHabits, TIMER_MARKER } from './page-habits.ts'

const AWAITED = new Set(['document', 'fetch', 'xhr', 'script'])
const MAY_OUTLIVE_PAGE = new Set(['fetch', 'ping'])

const originOf = (url: string): string => URL.parse(url)?.origin ?? 'null'

/** A popup's first request comes before its frame, and a service worker's has none. */
function frameOf(request: Request): Frame | undefined {
  try {
    return request.frame()
  } catch {
    return undefined
  }
}

interface Emitter<Name, Listener> {
  on(name: Name, listener: Listener): unknown
  off(name: Name, listener: Listener): unknown
}

/** Follows the requests of one login: those of the tab's page, of its frames and of its popups. */
export class PageTraffic {
  readonly hops: Hop[] = []
  /** A WebSocket is among them until its first message, which is often what the page is waiting for. */
  readonly inFlight = new Map<Request | WebSocket, Hop>()
  /** The origins whose documents ran in the page, and so may have stored something. */
  readonly origins = new Set<string>()
  /** A popup or a frame was there whose storage is out of the page's reach. */
  hadOtherDocuments = false
  /** The cache holds something that a later login must not get. */
  hasCarryOver = false
  /** Requests from script, awaited or not, that have had no response yet. */
  readonly unanswered = new Set<Request>()
  failedSockets = 0
  openSockets = 0
  /** Known in calibration only. */
  readonly firedTimers: string[] = []
  /** Goes up whenever a request begins or ends. */
  changes = 0
  /** The request for the page that the tab shows or is loading. */
  navigation?: Hop
  readonly #page: Page
  readonly #options: DriverOptions
  readonly #background: Set<string>
  readonly #cookieReads: Promise<unknown>[] = []
  readonly #socketPages = new WeakMap<object, Page>()
  readonly #detach: (() => void)[] = []
  #wake?: () => void

  constructor(page: Page, options: DriverOptions, { background, calibrating }: PageHabits) {
    this.#page = page
    this.#options = options
    this.#background = background
    const context = page.context()
    this.#listen(context, 'request', (request: Request) => this.#onRequest(request))
    this.#listen(context, 'response', (response: Response) => this.#onResponse(response))
    this.#listen(context, 'requestfinished', (request: Request) => this.#end(request))
    this.#listen(context, 'requestfailed', (request: Request) => this.#onFailure(request))
    this.#listen(context, 'page', (popup: Page) => {
      this.hadOtherDocuments = true
      this.changes++
      this.#watch(popup)
    })
    if (calibrating)
      this.#listen(context, 'console', (message: ConsoleMessage) => {
        if (message.text().startsWith(TIMER_MARKER)) this.firedTimers.push(message.text().slice(TIMER_MARKER.length))
      })
    this.#watch(page)
  }

  /** Resolves when a request ends, or after that long. */
  nextEnd(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms)
      this.#wake = () => {
        clearTimeout(timer)
        resolve()
      }
    })
  }

  cookiesRead(): Promise<unknown> {
    return Promise.all(this.#cookieReads.splice(0))
  }

  stop(): void {
    for (const detach of this.#detach) detach()
  }

  #listen<Name extends string, Listener>(emitter: object, name: Name, listener: Listener): void {
    // Playwright declares one overload for each event, which no generic signature matches.
    const events = emitter as Emitter<Name, Listener>
    events.on(name, listener)
    this.#detach.push(() => events.off(name, listener))
  }

  #watch(page: Page): void {
    this.#listen(page, 'websocket', (socket: WebSocket) => this.#onSocket(socket, page))
    this.#listen(page, 'framenavigated', (frame: Frame) => this.#onDocument(frame))
    // A new document ends the requests of the old one, and Chromium does not always say so.
    this.#listen(page, 'domcontentloaded', () => {
      const navigation = page === this.#page ? this.navigation : this.hops.findLast((hop) => hop.inPopup)
      this.#endAllOf(page, navigation?.at ?? 0)
    })
    this.#listen(page, 'close', () => {
      this.#endAllOf(page, Number.POSITIVE_INFINITY)
      this.changes++
      this.#wake?.()
    })
  }

  #onDocument(frame: Frame): void {
    const parent = frame.parentFrame()
    if (!parent) this.changes++
    if (frame.url() === 'about:blank') return
    const origin = originOf(frame.url())
    this.origins.add(origin)
    // A frame shares the page's storage only with no other site around it.
    const isFirstParty = !parent || (parent === this.#page.mainFrame() && origin === originOf(parent.url()))
    this.hadOtherDocuments ||= !isFirstParty && origin !== originOf(this.#options.issuer)
  }

  #onRequest(request: Request): void {
    if (MAY_OUTLIVE_PAGE.has(request.resourceType())) this.unanswered.add(request)
    // A shared worker's request for its blob is never said to end.
    if (!AWAITED.has(request.resourceType()) || request.url().startsWith('blob:')) return
    const frame = frameOf(request)
    const navigation = request.isNavigationRequest() && !frame?.parentFrame()
    const hop: Hop = { at: clock(), method: request.method(), url: request.url(), navigation }
    if (!navigation && this.#background.has(requestKey(hop))) return
    if (request.resourceType() !== 'script' && this.hops.length < MAX_HOPS) this.hops.push(hop)
    if (navigation && frame === this.#page.mainFrame()) this.navigation = hop
    else if (navigation) hop.inPopup = true
    this.inFlight.set(request, hop)
    this.changes++
  }

  #onResponse(response: Response): void {
    const request = response.request()
    const type = request.resourceType()
    this.unanswered.delete(request)
    this.hasCarryOver ||= couldCarryOver({ type, status: response.status(), headers: response.headers() })
    const hop = this.inFlight.get(request)
    if (!hop) return
    const { issuer, onCookie } = this.#options
    hop.status = response.status()
    const { startTime } = request.timing()
    // That is by the wall clock, which Date.now() rounds down.
    if (startTime > 0) hop.sentAt = Math.min(hop.at, clock() - (Date.now() + 1 - startTime))
    if (hop.url.startsWith(`${new URL(issuer).origin}/`)) {
      // Chromium never finishes a fetch whose body the page leaves unread. The OP sends each body at once.
      if (type === 'fetch') this.#end(request)
      return
    }
    // Each such question is a call to Playwright, and an app may have dozens of scripts.
    if (type === 'script') return
    const values = response.headerValues('set-cookie').then((headers) => headers.map(cookieValue).forEach(onCookie))
    this.#cookieReads.push(values.catch(() => {}))
  }

  #onFailure(request: Request): void {
    // A beacon is said to have failed when its page goes, and yet goes on.
    if (request.resourceType() !== 'ping') this.unanswered.delete(request)
    const hop = this.inFlight.get(request)
    const error = request.failure()?.errorText ?? 'failed'
    // Chromium reports these for an error status with no body, and for a request that the page itself cancelled.
    if (hop && !/ERR_ABORTED|ERR_HTTP_RESPONSE_CODE_FAILURE|ERR_INVALID_AUTH_CREDENTIALS/.test(error)) hop.error = error
    this.#end(request)
  }

  #onSocket(socket: WebSocket, page: Page): void {
    // Its path may name the session, so only the host is the same in every login.
    const hop = { at: clock(), method: 'WebSocket', url: new URL('/', socket.url()).href, navigation: false }
    let hasSpoken = false
    this.#listen(socket, 'framereceived', () => {
      hasSpoken = true
      this.failedSockets = 0
    })
    this.openSockets++
    this.#listen(socket, 'close', () => {
      this.openSockets--
      if (!hasSpoken) this.failedSockets++
    })
    if (this.#background.has(requestKey(hop))) return
    this.#socketPages.set(socket, page)
    this.inFlight.set(socket, hop)
    this.changes++
    for (const name of ['framereceived', 'socketerror', 'close']) this.#listen(socket, name, () => this.#end(socket))
  }

  #endAllOf(page: Page, before: number): void {
    for (const [pending, hop] of this.inFlight) {
      const owner = 'frame' in pending ? frameOf(pending)?.page() : this.#socketPages.get(pending)
      if (hop.at < before && (owner === page || (!owner && !hop.navigation))) this.#end(pending)
    }
  }

  #end(pending: Request | WebSocket): void {
    if (!this.inFlight.delete(pending)) return
    this.changes++
    this.#wake?.()
  }
}
