import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../../../../base/setup-error.ts'
import type { Claims } from '../../../../mock-op/messages/messages.ts'
import { clock } from '../../../../mock-op/state/events.ts'
import { isGatewayError } from '../../../../suites/kit/outcome.ts'
import { type Hop, isWebUrl, NoAnswer, type PageView, placeOf, requestKey, type Tab } from '../../../drivers/driver.ts'
import { AppClient, jsonMembers, quoted } from '../../../site/app-client.ts'
import { Throttled } from '../../../site/throttling.ts'
import type { AppConfig } from '../keys.ts'
import type { VerifierSite } from '../site.ts'
import { answerCall, interceptCalls, pendingCall } from './digital-credentials.ts'
import type { Front, Sight, Values } from './front.ts'
import { firstRequestIn, requestIn, requestInLinks, requestInText } from './request-links.ts'

type Found = Awaited<ReturnType<Front['begin']>>

const LOOK_EVERY_MS = 50
/** For a page to pass on what the Digital Credentials API gave it, before the tab goes elsewhere. */
const HAND_ON_MS = 100

const describe = ({ url, status, text }: PageView): string =>
  isWebUrl(url) ? `${placeOf(url)} answered ${status} and shows ${quoted(text)}` : 'the tab has no page'

/** A verifier's pages, in a tab that holds nothing from an earlier request. */
export class PageFront implements Front {
  handBack?: Front['handBack']
  readonly #site: VerifierSite
  readonly #config: AppConfig
  readonly #tab: Tab
  /** Only to fill in `outcome.url`. */
  readonly #template = new AppClient({}, 0)

  private constructor(site: VerifierSite, config: AppConfig, tab: Tab) {
    this.#site = site
    this.#config = config
    this.#tab = tab
  }

  static async open(site: VerifierSite, config: AppConfig): Promise<PageFront> {
    const tab = Object.assign(await site.driver.newTab(), { awaitsWallet: true })
    if (tab.page) await interceptCalls(tab.page)
    return new PageFront(site, config, tab)
  }

  get hops(): Hop[] {
    return this.#tab.hops.filter(({ url }) => isWebUrl(url))
  }

  async begin(): Promise<Found> {
    const { url, click = [] } = this.#config.request
    const { target, signal, driver } = this.#site
    await this.#tab.open(url)
    for (const selector of [click].flat())
      await this.#tab.click(selector).catch((error) => {
        throw /[=#.[]/.test(selector)
          ? error
          : new Error(`${messageOf(error)} For the words on a button, write text=${selector}.`)
      })
    for (const deadline = clock() + target.timeoutsMs.page; ; await sleep(LOOK_EVERY_MS, undefined, { signal })) {
      const view = await this.#view()
      const found = await this.#request(view)
      if (found) return found
      const mayChange = driver.browser && (view.scripted || this.#isBusy() || [click].flat().length > 0)
      if (mayChange && clock() < deadline) continue
      const advice = this.#adviceOn(view)
      throw new Error(
        `no request for a wallet showed as a link, a redirect, a QR code or a call of the Digital Credentials API. ${advice}\nSeen: ${describe(view)}.`,
      )
    }
  }

  #adviceOn({ status }: PageView): string {
    if (status >= 400) return 'If the URL is that of an API, give "request" a method, as docs/verifiers.md shows.'
    if (!this.#site.driver.browser) return 'Script and most QR codes need --driver browser.'
    return this.#config.request.click
      ? 'If a QR code is there, it could not be read. Make it larger, or put a link beside it.'
      : 'If a button makes it show, name that in "request.click", or for init in --click, such as text=Verify.'
  }

  async #request(view: PageView): Promise<Found | undefined> {
    const { page, hops } = this.#tab
    const redirected = firstRequestIn(
      hops
        .filter(({ navigation }) => navigation)
        .slice(1)
        .map(({ url }) => url),
    )
    if (redirected) return { source: 'redirect', invocation: { params: redirected } }
    if (!isWebUrl(view.url)) return undefined
    // Each way to look costs calls to the browser, so only the one that worked before is tried.
    const mayBe = (source: Found['source']): boolean => (this.#site.learned.source ?? source) === source
    const call =
      page && view.scripted && mayBe('digital-credentials') ? await pendingCall(page).catch(() => undefined) : undefined
    if (page && call) {
      this.handBack = (response) => answerCall(page, response).then(() => this.#handedOn())
      return { source: 'digital-credentials', invocation: call }
    }
    this.#template.values.answer = jsonMembers(view.text)
    const linked = mayBe('link') && (requestInLinks(await this.#tab.html()) ?? requestInText(view.text))
    if (linked) return { source: 'link', invocation: { params: linked } }
    const scanned = mayBe('qr') && (await this.#scan())
    return scanned ? { source: 'qr', invocation: { params: scanned } } : undefined
  }

  async #scan(): Promise<Claims | undefined> {
    const { codesIn, codesOn } = await import('./qr-codes.ts')
    const { page } = this.#tab
    if (!page) return firstRequestIn(codesIn(await this.#tab.html()))
    try {
      for await (const text of codesOn(page)) if (requestIn(text)) return requestIn(text)
    } catch {
      // The page was on its way to another.
    }
    return undefined
  }

  /** Without a browser most codes cannot be read, so a mention of one counts. */
  async offersQr(): Promise<boolean> {
    const isMentioned =
      !this.#tab.page && /(?<![a-z\d%])qr/i.test((await this.#tab.html()).replace(/[\w%=&.:/?;#+-]{40,}/g, ''))
    return isMentioned || (await this.#scan()) !== undefined
  }

  async #handedOn(): Promise<void> {
    if (!this.#config.outcome.url) return
    const deadline = clock() + this.#site.target.timeoutsMs.page
    do await sleep(HAND_ON_MS)
    while (this.#isBusy() && clock() < deadline)
  }

  comeBack(url: string): Promise<void> {
    return this.#tab.open(url)
  }

  async look(values: Values): Promise<Sight> {
    const { url } = this.#config.outcome
    Object.assign(this.#template.values, values)
    const current = await this.#view()
    const wanted = url && this.#template.filled(url, encodeURIComponent)
    // A page with script is left to finish its work, and is loaded again only where it has none.
    const isAtWork = current.scripted && this.#site.driver.browser && (current.url === wanted || this.#isBusy())
    if (wanted && !isAtWork) await this.#tab.open(wanted)
    const view = wanted && !isAtWork ? await this.#view() : current
    return { text: view.text, summary: describe(view), isScripted: view.scripted, isBusy: this.#isBusy() }
  }

  #isBusy(): boolean {
    const last = this.hops.at(-1)
    const isOpen = last !== undefined && last.status === undefined && !last.error
    return isOpen && (last.navigation || !this.#site.learned.holdsRequests)
  }

  /** A throttle or a proxy that answers for the verifier is no refusal, also when it answers the page's script. */
  async #view(): Promise<PageView> {
    const view = await this.#tab.view()
    const origin = new URL(this.#config.request.url).origin
    const last = this.hops.findLast((hop) => hop.url.startsWith(origin) && (hop.status ?? hop.error))
    if (last?.status === 429) throw new Throttled(`${requestKey(last)} answered 429: the verifier is throttling.`)
    if (last?.error) throw new NoAnswer(`${requestKey(last)} failed: ${last.error}.`)
    if (last && isGatewayError(last.status))
      throw new NoAnswer(`${requestKey(last)} answered ${last.status}, as a proxy does for an app that is down.`)
    return view
  }

  screenshot(): Promise<string | undefined> {
    return this.#tab.screenshot((text) => this.#site.secrets.redact(text) === text)
  }

  trace(): Promise<Uint8Array | undefined> {
    return this.#tab.trace((text) => this.#site.secrets.redact(text))
  }

  close(): Promise<void> {
    return this.#tab.close()
  }
}
