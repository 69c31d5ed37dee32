import type { Page } from 'playwright'
import type { Address } from '../../mock-op/http/http-request.ts'
import type { Cookie } from '../../suites/kit/rp/stage.ts'
import type { Lulls } from './lulls.ts'

/** The RP crashed, hung or dropped the connection. That is never a refusal. */
export class NoAnswer extends Error {}

export interface PageView {
  url: string
  status: number
  /** With that of the app's frames. */
  text: string
  /** Script may still change the page. */
  scripted: boolean
  hasPopup?: boolean
  /** For a page of the harness's own, whose URL and status would mean nothing to a reader. */
  summary?: string
}

/** One request of the browser's, for a page or from a script. */
export interface Hop {
  /** When the driver heard of it. */
  at: number
  /** When the browser sent it, which may be well before that. */
  sentAt?: number
  method: string
  url: string
  /** It loads a page into the tab, or into a popup. */
  navigation: boolean
  inPopup?: boolean
  status?: number
  error?: string
}

export type StoredCookie = Cookie & { value: string }

export const MAX_HOPS = 200
export const MAX_PAGE_TEXT = 200_000

/** One tab in a context that holds nothing from any earlier login. Each step returns once the page is at rest. */
export interface Tab {
  readonly hops: Hop[]
  /** That of its page, which script may have changed with no request. */
  readonly url: string
  /** A logout frame whose script the driver could not run. A browser may have ended the session there. */
  readonly unrunLogoutScript?: string
  /** How many WebSockets in a row have ended before their first message. */
  readonly failedSockets?: number
  /** A page of which this holds is read at once, whatever timers it has left. */
  isOutcome?(view: PageView): Promise<boolean>
  /**
   * For a page that waits for a wallet. It may poll for ever, so steps do not wait for it to rest, and it may send the
   * browser to a wallet's own scheme, which then stands among the hops.
   */
  awaitsWallet?: boolean
  /** Absent without a browser. */
  readonly page?: Page
  /** Sets a cookie for the whole host of the URL. */
  setCookie(url: string, name: string, value: string): Promise<void>
  open(url: string): Promise<void>
  click(selector: string): Promise<void>
  /** Types into a field, or picks an option. */
  fill(selector: string, value: string): Promise<void>
  /** The markup of the page as it is now. */
  html(): Promise<string>
  /** Runs the user's own Playwright function. */
  drive<T>(steps: (page: Page) => Promise<T>): Promise<T>
  view(): Promise<PageView>
  has(selector: string, options?: { visible?: boolean }): Promise<boolean>
  cookies(url: string): Promise<StoredCookie[]>
  /** Makes the cookies that have no SameSite as strict as they are after two minutes. */
  ageCookies(): Promise<void>
  /** Returns a function that opens a new tab with the cookies that this one has now, also after this one has closed. */
  keepCookies(): Promise<() => Promise<Tab>>
  /** A JPEG in base64, where the driver can make one and the text of the page may be shown. */
  screenshot(mayShow: (text: string) => boolean): Promise<string | undefined>
  /** A Playwright trace as a zip file, where one was asked for. */
  trace(redact: (text: string) => string): Promise<Uint8Array | undefined>
  close(): Promise<void>
}

export interface DriverOptions {
  issuer: string
  /** Where to connect for the issuer's host. */
  route?: Address
  timeoutMs: number
  settleMs: number
  trace?: boolean
  /** Told of every cookie value that the driver sees, so that no report shows it. */
  onCookie(value: string): void
}

export interface Driver {
  /** The name and version of the browser, if there is one. */
  readonly browser?: string
  /** While true, it learns which requests and timers of a page are not worth waiting for. */
  calibrating: boolean
  readonly lulls?: Lulls
  newTab(): Promise<Tab>
  /** The app is being started again, which is time to get a tab ready. */
  onRestart?(): void
  close(): Promise<void>
}

/** A URL without its query and fragment, which may hold codes and tokens. */
export const placeOf = (url: string): string => url.replace(/[?#].*/s, '')

/** The value in a Set-Cookie header. */
export const cookieValue = (header: string): string => /^[^=;]*=([^;]*)/.exec(header)?.[1]?.trim() ?? ''

export const requestKey = ({ method, url }: Hop): string => `${method} ${placeOf(url)}`

export const isWebUrl = (url: string): boolean => /^https?:/.test(url)
