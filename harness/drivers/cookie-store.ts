import { Cookie, CookieJar, getPublicSuffix } from 'tough-cookie'
import type { StoredCookie } from './driver.ts'

/** How a request relates to the page that caused it. */
export interface RequestContext {
  isCrossSite: boolean
  method: string
  framed?: boolean
}

const MAX_COOKIE_BYTES = 4096

export function siteOf({ protocol, hostname }: URL): string {
  return protocol + (getPublicSuffix(hostname, { allowSpecialUseDomain: true, ignoreError: true }) ?? hostname)
}

const isPartitioned = ({ extensions }: Cookie): boolean => extensions?.some((it) => /^partitioned$/i.test(it)) ?? false

/** A partitioned cookie in such a frame is another cookie than the one of that name in the app's own pages. */
const isReachable = (cookie: Cookie, { isCrossSite, framed }: RequestContext): boolean =>
  !(isCrossSite && framed) || (cookie.sameSite === 'none' && !isPartitioned(cookie))

/** A cookie jar under Chromium's rules, so that both drivers give the same verdicts. */
export class CookieStore {
  readonly #jar: CookieJar

  constructor(jar = new CookieJar()) {
    this.#jar = jar
  }

  copy(): CookieStore {
    return new CookieStore(this.#jar.cloneSync())
  }

  headerFor(url: string, context: RequestContext): string {
    const { isCrossSite, method, framed } = context
    // A cookie without SameSite counts as Lax, but for a POST that loads the page.
    const sameSiteContext = !isCrossSite ? 'strict' : method === 'GET' && !framed ? 'lax' : 'none'
    return this.#jar
      .getCookiesSync(url, { sameSiteContext, sort: true })
      .filter((cookie) => isReachable(cookie, context))
      .map((cookie) => cookie.cookieString())
      .join('; ')
  }

  store(header: string, url: string, context: RequestContext = { isCrossSite: false, method: 'GET' }): void {
    const cookie = Cookie.parse(header)
    if (!cookie || cookie.key.length + cookie.value.length > MAX_COOKIE_BYTES) return
    if ((cookie.sameSite === 'none' && !cookie.secure) || !isReachable(cookie, context)) return
    this.#jar.setCookieSync(cookie, url, { ignoreError: true })
  }

  /** Ends the two minutes in which a cookie without SameSite goes with a cross-site POST. */
  async age(): Promise<void> {
    const { store } = this.#jar
    for (const cookie of await store.getAllCookies())
      if (!cookie.sameSite) await store.putCookie(Object.assign(cookie, { sameSite: 'lax' }))
  }

  /** What `Clear-Site-Data: "cookies"` does. */
  async clear(url: string): Promise<void> {
    for (const { domain, path, key } of this.#allAt(url)) await this.#jar.store.removeCookie(domain, path, key)
  }

  describe(url: string): StoredCookie[] {
    return this.#allAt(url).map((cookie) => ({
      name: cookie.key,
      value: cookie.value,
      persistent: cookie.isPersistent(),
      httpOnly: cookie.httpOnly,
      secure: cookie.secure,
    }))
  }

  #allAt(url: string): Cookie[] {
    return this.#jar.getCookiesSync(url, { allPaths: true })
  }
}
