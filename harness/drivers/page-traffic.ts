import type { Page, Request } from 'playwright'
import { clock } from '../../mock-op/events.ts'
import { cookieValue, type DriverOptions, type Hop, MAX_HOPS, requestKey } from './driver.ts'

const AWAITED = new Set(['document', 'fetch', 'xhr', 'script'])

/** Follows the requests of one page during one login. */
export class PageTraffic {
  readonly hops: Hop[] = []
  readonly inFlight = new Map<Request, Hop>()
  /** The origins whose documents ran in the page, and so may have stored something. */
  readonly origins = new Set<string>()
  /** Goes up whenever a request begins or ends. */
  changes = 0
  /** The request for the page that the tab shows or is loading. */
  navigation?: Hop
  readonly #cookieReads: Promise<unknown>[] = []
  readonly #detach: (() => void)[] = []
  #wake?: () => void

  constructor(page: Page, { issuer, onCookie }: DriverOptions, background: Set<string>) {
    const listen: Page['on'] = (event: string, listener: never) => {
      this.#detach.push(() => page.off(event as 'request', listener))
      return page.on(event as 'request', listener)
    }
    listen('request', (request) => {
      if (!AWAITED.has(request.resourceType())) return
      const navigation = request.isNavigationRequest() && request.frame() === page.mainFrame()
      const hop: Hop = { at: clock(), method: request.method(), url: request.url(), navigation }
      if (!navigation && background.has(requestKey(hop))) return
      if (request.resourceType() !== 'script' && this.hops.length < MAX_HOPS) this.hops.push(hop)
      if (navigation) this.navigation = hop
      this.inFlight.set(request, hop)
      this.changes++
    })
    listen('response', (response) => {
      const hop = this.inFlight.get(response.request())
      if (!hop) return
      hop.status = response.status()
      if (hop.url.startsWith(`${new URL(issuer).origin}/`)) {
        // Chromium never finishes a fetch whose body the page leaves unread. The OP sends each body at once.
        if (response.request().resourceType() === 'fetch') this.#end(response.request())
        return
      }
      const values = response.headerValues('set-cookie').then((headers) => headers.map(cookieValue).forEach(onCookie))
      this.#cookieReads.push(values.catch(() => {}))
    })
    listen('requestfinished', (request) => this.#end(request))
    listen('requestfailed', (request) => {
      const hop = this.inFlight.get(request)
      const error = request.failure()?.errorText ?? 'failed'
      // Chromium reports these for an error status with no body, and for a request that the page itself cancelled.
      if (hop && !/ERR_ABORTED|ERR_HTTP_RESPONSE_CODE_FAILURE|ERR_INVALID_AUTH_CREDENTIALS/.test(error))
        hop.error = error
      this.#end(request)
    })
    listen('framenavigated', (frame) => {
      if (frame.url() !== 'about:blank') this.origins.add(URL.parse(frame.url())?.origin ?? 'null')
      if (frame !== page.mainFrame()) return
      this.changes++
    })
    // A new document ends the requests of the old one, and Chromium does not always say so.
    listen('domcontentloaded', () => {
      const since = this.navigation?.at ?? 0
      for (const [request, hop] of this.inFlight) if (hop.at < since) this.#end(request)
    })
    listen('close', () => this.#wake?.())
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

  #end(request: Request): void {
    if (!this.inFlight.delete(request)) return
    this.changes++
    this.#wake?.()
  }
}
