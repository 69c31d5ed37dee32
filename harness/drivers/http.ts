import { isDeepStrictEqual } from 'node:util'
import type { HTMLElement } from 'node-html-parser'
import { messageOf } from '../../base/setup-error.ts'
import { type HttpRequest, type HttpResponse, sendRequest } from '../../mock-op/http/http-request.ts'
import { clock } from '../../mock-op/state/events.ts'
import { addressOf, isLoopback } from '../config/target.ts'
import { CookieStore, siteOf } from './cookie-store.ts'
import {
  cookieValue,
  type Driver,
  type DriverOptions,
  type Hop,
  isWebUrl,
  MAX_HOPS,
  MAX_PAGE_TEXT,
  NoAnswer,
  type PageView,
  placeOf,
  type StoredCookie,
  type Tab,
} from './driver.ts'
import { HtmlPage, type Navigation } from './html-page.ts'

export type Transport = (request: HttpRequest) => Promise<HttpResponse>

// Chromium's limits, so that both drivers give the same verdicts.
const MAX_REDIRECTS = 20
const MAX_PAGES = 20

// Some RPs answer 401, and no redirect, to a request that does not look like a browser's.
const BROWSER_HEADERS = {
  accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  'accept-language': 'en-US,en;q=0.9',
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/143.0.0.0 Safari/537.36',
  'upgrade-insecure-requests': '1',
  'sec-fetch-mode': 'navigate',
}

function fetchSite(url: URL, initiator?: URL): string {
  if (!initiator) return 'none'
  if (url.origin === initiator.origin) return 'same-origin'
  return siteOf(url) === siteOf(initiator) ? 'same-site' : 'cross-site'
}

function pageOf({ headers, body }: HttpResponse, url: string): HtmlPage | undefined {
  const isHtml = /html/i.test(headers['content-type'] ?? (/^\s*</.test(body) ? 'html' : ''))
  return isHtml ? new HtmlPage(body, url) : undefined
}

const NEEDS_BROWSER = 'Use --driver browser.'

class HttpTab implements Tab {
  readonly hops: Hop[] = []
  unrunLogoutScript?: string
  awaitsWallet = false
  readonly #cookies: CookieStore
  readonly #options: DriverOptions
  readonly #transport: Transport
  #view: PageView = { url: 'about:blank', status: 0, text: '', scripted: false }
  #page?: HtmlPage

  constructor(options: DriverOptions, transport: Transport, cookies = new CookieStore()) {
    this.#cookies = cookies
    this.#options = options
    this.#transport = transport
  }

  get url(): string {
    return this.#view.url
  }

  async setCookie(url: string, name: string, value: string): Promise<void> {
    this.#cookies.store(`${name}=${value}; Path=/; HttpOnly; SameSite=Lax`, url)
  }

  open(url: string): Promise<void> {
    return this.#browse({ url, method: 'GET' })
  }

  async click(selector: string): Promise<void> {
    const element = this.#find(selector)
    if (this.#page?.tick(element)) return
    const navigation = this.#page?.clickOn(element)
    if (!navigation)
      throw new Error(`${selector} is no link and in no form, so the click needs script. ${NEEDS_BROWSER}`)
    await this.#browse(navigation, new URL(this.#view.url))
  }

  async fill(selector: string, value: string): Promise<void> {
    this.#page?.fill(this.#find(selector), value)
  }

  async html(): Promise<string> {
    return this.#page?.html ?? ''
  }

  async drive<T>(): Promise<T> {
    throw new Error(`A Playwright function in the config needs a browser. ${NEEDS_BROWSER}`)
  }

  async view(): Promise<PageView> {
    return this.#view
  }

  async has(selector: string, { visible = false } = {}): Promise<boolean> {
    return this.#page?.find(selector, { visible }) !== undefined
  }

  async cookies(url: string): Promise<StoredCookie[]> {
    return this.#cookies.describe(url)
  }

  async keepCookies(): Promise<() => Promise<Tab>> {
    const [options, transport, cookies] = [this.#options, this.#transport, this.#cookies.copy()]
    return async () => new HttpTab(options, transport, cookies)
  }

  ageCookies(): Promise<void> {
    return this.#cookies.age()
  }

  async screenshot(): Promise<undefined> {}

  async trace(): Promise<undefined> {}

  async close(): Promise<void> {}

  #find(selector: string): HTMLElement {
    const element = this.#page?.find(selector)
    if (element) return element
    throw new Error(`Nothing on ${placeOf(this.#view.url)} matches ${selector}.`)
  }

  async #browse(first: Navigation, firstInitiator?: URL): Promise<void> {
    let [next, initiator]: [Navigation | undefined, URL | undefined] = [first, firstInitiator]
    for (let pages = 0; next; pages++) {
      if (pages === MAX_PAGES) throw new NoAnswer(`The RP was still sending the browser on after ${MAX_PAGES} pages.`)
      const { url, response } = await this.#follow(next, initiator)
      this.#page = pageOf(response, url)
      const text = (this.#page?.text ?? response.body).slice(0, MAX_PAGE_TEXT)
      this.#view = { url, status: response.status, text, scripted: this.#page?.scripted ?? false }
      next = this.#page?.onward(response.headers.refresh?.toString())
      initiator = new URL(url)
      if (!next || initiator.origin === new URL(this.#options.issuer).origin) await this.#loadFrames(initiator)
    }
  }

  /** The OP's frames are front-channel logouts. Of an app's frames, only its own can show who is signed in. */
  async #loadFrames(page: URL): Promise<void> {
    const isOps = page.origin === new URL(this.#options.issuer).origin
    for (const { url: source, shown } of this.#page?.frames ?? []) {
      if (!isOps && !(shown && new URL(source).origin === page.origin)) continue
      const { url, response } = await this.#follow({ url: source, method: 'GET', framed: true }, page)
      const frame = pageOf(response, url)
      if (isOps && frame?.scripted) this.unrunLogoutScript = placeOf(url)
      if (shown) this.#view.text = `${this.#view.text}\n${frame?.text ?? response.body}`.slice(0, MAX_PAGE_TEXT)
    }
  }

  async #follow(first: Navigation, initiator?: URL): Promise<{ url: string; response: HttpResponse }> {
    let navigation = first
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await this.#request(navigation, initiator)
      const { status, headers } = response
      if (![301, 302, 303, 307, 308].includes(status) || !headers.location) return { url: navigation.url, response }
      const url = URL.parse(headers.location, navigation.url)
      if (!url || !(isWebUrl(url.href) || this.awaitsWallet))
        throw new NoAnswer(`${placeOf(navigation.url)} redirects to something that is no web URL.`)
      navigation =
        status >= 307 ? { ...navigation, url: url.href } : { url: url.href, method: 'GET', framed: navigation.framed }
    }
    throw new NoAnswer(`${placeOf(first.url)} led to more than ${MAX_REDIRECTS} redirects.`)
  }

  async #request({ url, method, body, framed }: Navigation, initiator?: URL): Promise<HttpResponse> {
    const { issuer, route, timeoutMs } = this.#options
    if (!isWebUrl(url) && this.awaitsWallet) {
      this.hops.push({ at: clock(), method, url, navigation: true })
      return { status: 200, headers: {}, body: '' }
    }
    const target = new URL(url)
    const site = fetchSite(target, initiator)
    // As in Chromium, the page that began the navigation decides, and not the redirects on the way.
    const context = { isCrossSite: site === 'cross-site', method, framed }
    const cookie = this.#cookies.headerFor(url, context)
    const headers = {
      ...BROWSER_HEADERS,
      'sec-fetch-dest': framed ? 'iframe' : 'document',
      'sec-fetch-site': site,
      ...(cookie && { cookie }),
      ...(initiator && { referer: site === 'same-origin' ? initiator.href : `${initiator.origin}/` }),
      ...(body !== undefined && {
        'content-type': 'application/x-www-form-urlencoded',
        origin: initiator?.origin ?? 'null',
      }),
    }
    const hop: Hop = { at: clock(), method, url, navigation: !framed }
    if (this.hops.length < MAX_HOPS) this.hops.push(hop)
    const via = route && isDeepStrictEqual(addressOf(url), addressOf(issuer)) ? route : undefined
    const response = await this.#transport({ url, method, headers, body, timeoutMs, via }).catch((error) => {
      hop.error = messageOf(error) || String(error.code)
      throw new NoAnswer(`${method} ${placeOf(url)} failed: ${hop.error}.`)
    })
    hop.status = response.status
    for (const header of response.headers['set-cookie'] ?? []) {
      this.#options.onCookie(cookieValue(header))
      this.#cookies.store(header, url, context)
    }
    const clears = /"(cookies|\*)"/.test(String(response.headers['clear-site-data']))
    if (clears && (target.protocol === 'https:' || isLoopback(target.hostname))) await this.#cookies.clear(url)
    return response
  }
}

export function httpDriver(options: DriverOptions, transport: Transport = sendRequest): Driver {
  return { calibrating: false, newTab: async () => new HttpTab(options, transport), close: async () => {} }
}
