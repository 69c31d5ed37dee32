import { setTimeout as sleep } from 'node:timers/promises'
import type { OpEvent } from '../../../mock-op/state/events.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import type { Hop, PageView, Tab } from '../../drivers/driver.ts'
import { showsAny, tracesOf } from './session/session-check.ts'
import type { WebSite } from './site.ts'
import { isAtOp, isAtRp } from './site.ts'

const POLL_MS = 25
const MAX_LINGER_MS = 2000

/** What a login has yet to do, as far as the OP's log and the browser's requests can tell. */
type AwaitedStep = 'start' | 'return' | 'redemption'

export const isPostedToPage = ({ request }: Login): boolean => request.response_mode === 'web_message'

const isSilent = ({ params }: OpEvent): boolean => params.prompt === 'none'

/** `events` and `rpHops` are those since the login was asked for. A response that `isPosted` takes no request. */
function awaitedStep(events: OpEvent[], rpHops: Hop[], isPosted: boolean): AwaitedStep | undefined {
  const requests = events.filter(({ endpoint }) => endpoint === 'authorization')
  const answer = requests.findLast(({ sent }) => sent.some(({ name }) => name === 'authorizationResponse'))
  if (requests.some((event) => event.turnedAway || (event.error && !isSilent(event)))) return undefined
  if (!answer) return 'start'
  const response = answer.sent.find(({ name }) => name === 'authorizationResponse')?.sent ?? {}
  if (response.withheld) return undefined
  if (!isPosted && !rpHops.some(({ at, status, error }) => at >= answer.at && (status || error))) return 'return'
  // An RP that refuses the response rightly keeps the code.
  const owesRequest = response.code && !answer.sent.some(({ changed }) => changed)
  return owesRequest && !events.some(({ endpoint, at }) => endpoint === 'token' && at >= answer.at)
    ? 'redemption'
    : undefined
}

export interface LoginStart {
  at: number
  /** When the last click was made, if the login takes one. A click may start it at any time. */
  clickedAt?: number
}

/** Waits for the end of a login whose page has come to rest. Leaving the page any sooner would cut the login short. */
export class LoginUnderWay {
  readonly #site: WebSite
  readonly #tab: Tab
  readonly #login: Login
  readonly #start: LoginStart

  constructor(site: WebSite, { tab, login }: { tab: Tab; login: Login }, start: LoginStart) {
    this.#site = site
    this.#tab = tab
    this.#login = login
    this.#start = start
  }

  /** `lingerMs` is how long a login of this RP may go on unseen. With none, a page at rest will redeem no code. */
  async finish(lingerMs: number): Promise<void> {
    await this.#awaitSteps(lingerMs > 0)
    await this.#linger(lingerMs)
  }

  /** For calibration. Returns how long the valid login went on unseen. */
  async measure(): Promise<number> {
    const lateSince = await this.#awaitSteps(true)
    const view = await this.#tab.view()
    const since = lateSince ?? (view.hasPopup && !this.#showsUser(view) ? Date.now() : undefined)
    if (since === undefined) return 0
    await this.#linger(MAX_LINGER_MS, ({ url, hasPopup }) => url !== view.url || hasPopup !== view.hasPopup)
    return Math.max(Date.now() - since, 1)
  }

  /** Returns since when it waited for a redemption that did come. */
  async #awaitSteps(redeemsLate: boolean): Promise<number | undefined> {
    const { at, clickedAt } = this.#start
    let lateSince: number | undefined
    for (const deadline = Date.now() + this.#site.target.timeoutsMs.page; Date.now() < deadline; await sleep(POLL_MS)) {
      const hops = this.#tab.hops.filter((hop) => hop.at >= at && isAtRp(this.#site, hop.url))
      const step = awaitedStep(this.#login.log.since(at), hops, isPostedToPage(this.#login))
      const view = await this.#tab.view()
      const page = hops.findLast((hop) => hop.navigation && hop.at >= (clickedAt ?? at))
      if (!step || page?.error || (page?.status ?? 0) >= 400 || this.#showsUser(view)) return lateSince
      const mayCome = step === 'redemption' ? redeemsLate && view.scripted : view.scripted || clickedAt !== undefined
      if (!mayCome) return lateSince
      if (step === 'redemption') lateSince ??= Date.now()
    }
    return undefined
  }

  async #linger(ms: number, hasMoved = (_view: PageView): boolean => false): Promise<void> {
    for (const deadline = Date.now() + ms; Date.now() < deadline; await sleep(POLL_MS)) {
      const view = await this.#tab.view()
      if (!view.scripted || this.#showsUser(view) || hasMoved(view)) return
    }
  }

  #showsUser(view: PageView): boolean {
    return !isAtOp(this.#site, view.url) && showsAny(view, tracesOf([this.#login]))
  }
}
