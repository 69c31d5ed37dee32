import { type HttpResponse, sendRequest } from '../../../mock-op/http/http-request.ts'
import type { Issuance } from '../../../mock-op/issuer/issuance.ts'
import { type Hop, placeOf } from '../../drivers/driver.ts'
import { AppClient, quoted } from '../../site/app-client.ts'
import type { Site } from '../../site/site.ts'
import type { WalletApp } from './keys.ts'
import type { Answer, Counter } from './site.ts'

const MAX_REDIRECTS = 8

/** The authorization URL that an app has put in a page or in JSON, for its user to open. */
function linkIn(body: string, { issuer }: Issuance): string | undefined {
  const plain = body.replace(/&amp;|&#38;|\\u0026/g, '&').replaceAll('\\/', '/')
  return plain.match(/https?:[^\s"'<>\\]+/g)?.find((url) => url.startsWith(issuer) && url.includes('/authorize?'))
}

/** Hands an app its offers, and is the browser that takes its user to the issuer and back. */
export class AppCounter implements Counter {
  readonly #site: Site
  readonly #app: WalletApp
  readonly #client: AppClient
  /** The issuance whose offer the app is answering. */
  #answering?: Issuance

  constructor(site: Site, app: WalletApp, limitMs: number) {
    this.#site = site
    this.#app = app
    this.#client = new AppClient({}, limitMs, () => this.#hasIssuerFailed())
  }

  get hops(): Hop[] {
    return this.#client.hops
  }

  async hand(issuance: Issuance, link: string): Promise<Answer> {
    Object.assign(this.#client.values, { offer: link, tx_code: issuance.txCode ?? '' })
    this.#answering = issuance
    try {
      const { status, body } = await this.#follow(issuance, await this.#client.call(this.#app.offer))
      return { said: `The offer was answered with ${status} and ${quoted(body)}.`, isError: status >= 400 }
    } finally {
      this.#answering = undefined
    }
  }

  /** An error page lacks a credential just as an empty list does. */
  async holdings(): Promise<string> {
    const { url } = this.#app.holds
    const { status, body } = await this.#get(url)
    if (status >= 300) throw new Error(`"holds.url" answered ${status} and said ${quoted(body)}.`)
    return body
  }

  #get(url: string): Promise<HttpResponse> {
    return this.#client.call({ url, method: 'GET', headers: this.#app.offer.headers })
  }

  async #follow(issuance: Issuance, first: HttpResponse): Promise<HttpResponse> {
    let [url, response] = [this.#app.offer.url, first]
    for (let redirects = 0; redirects < MAX_REDIRECTS; redirects++) {
      const isRedirect = response.status >= 300 && response.status < 400
      const link = response.status < 300 && !issuance.authorized ? linkIn(response.body, issuance) : undefined
      const next = isRedirect ? response.headers.location : link
      if (!next) return response
      url = new URL(next, url).href
      response = await this.#open(url, issuance)
    }
    throw new Error(`The offer led to more than ${MAX_REDIRECTS} redirects.`)
  }

  #open(url: string, { issuer }: Issuance): Promise<HttpResponse> {
    const { browserRoute: via, timeoutsMs } = this.#site.target
    if (url.startsWith(issuer)) return sendRequest({ url, via, timeoutMs: timeoutsMs.page })
    const isOwn = [this.#app.offer, this.#app.holds].some((own) => new URL(own.url).origin === new URL(url).origin)
    if (isOwn) return this.#get(url)
    throw new Error(
      `The browser was sent to ${quoted(placeOf(url))}, which is neither the issuer nor on the origin of "offer.url" or "holds.url".`,
    )
  }

  #hasIssuerFailed(): boolean {
    const events = this.#answering?.log.since() ?? []
    return events.some(({ error, sent }) => error || sent.some(({ changed }) => changed))
  }
}
