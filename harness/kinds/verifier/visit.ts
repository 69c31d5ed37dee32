import { textOf } from '../../../base/members.ts'
import type { Claims, Params } from '../../../mock-op/messages/messages.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import type { WalletRequest } from '../../../mock-op/wallet/messages.ts'
import { type Invocation, modeOf, responseUriOf } from '../../../mock-op/wallet/request.ts'
import { asForm, Wallet } from '../../../mock-op/wallet/wallet.ts'
import type { Outcome } from '../../../suites/kit/outcome.ts'
import type { Reading, ResponseAnswer, Source, Transaction } from '../../../suites/kit/verifier/stage.ts'
import { type Hop, isWebUrl } from '../../drivers/driver.ts'
import { ApiFront } from './fronts/api.ts'
import type { Front, Sight } from './fronts/front.ts'
import { LibraryFront } from './fronts/library.ts'
import { PageFront } from './fronts/page.ts'
import { isApi } from './keys.ts'
import { watchOutcome } from './outcome.ts'
import { reachOf } from './reach.ts'
import { paramsOf, withOtherSecrets, withoutSecrets } from './redirects.ts'
import type { VerifierSite } from './site.ts'

async function openFront(site: VerifierSite): Promise<Front> {
  const { app, target } = site
  if ('verify' in app) return new LibraryFront(app.verify, target.timeoutsMs.page)
  return isApi(app.request) ? new ApiFront(app, target.timeoutsMs.page) : PageFront.open(site, app)
}

function jsonObject(text: string): Claims | undefined {
  try {
    const value = JSON.parse(text)
    return typeof value === 'object' && !Array.isArray(value) ? (value ?? undefined) : undefined
  } catch {
    return undefined
  }
}

interface Begun {
  front: Front
  wallet: Wallet
  invocation: Invocation
  source: Source
  request: WalletRequest
}

/** One user with one request of the verifier's, from its page or its API to the outcome. */
export class Visit implements Transaction {
  readonly login: Login
  /** How far `begin` has come, for a diagnosis. */
  step: 'finding' | 'reading' = 'finding'
  answer?: ResponseAnswer
  /** What was there when the outcome was read. */
  sight?: Sight
  readonly #site: VerifierSite
  readonly #fronts: Front[] = []
  #begun?: Begun
  #cameBackTo?: string

  constructor(site: VerifierSite, login: Login) {
    this.#site = site
    this.login = login
  }

  /** Has the verifier make a request, and the wallet read it. */
  async begin(options?: { posts?: boolean }): Promise<this> {
    const { op, issuer, learned, target, signal } = this.#site
    signal.throwIfAborted()
    const front = await this.#newFront()
    const { invocation, source } = await front.begin()
    learned.source ??= source
    this.step = 'reading'
    const holding = {
      issuer: op.issuer,
      authority: issuer.authority,
      holder: await op.keys.fresh('ES256'),
      habits: learned.habits,
      claims: target.claims ?? {},
      statusListUri: issuer.statusListUri(this.login),
    }
    const wallet = new Wallet(this.login, holding, reachOf(this.#site))
    this.#begun = { front, wallet, invocation, source, request: await wallet.read(invocation, options) }
    return this
  }

  get #state(): Begun {
    if (!this.#begun) throw new Error('the visit has not begun')
    return this.#begun
  }

  get request(): WalletRequest {
    return this.#state.request
  }

  get source(): Source {
    return this.#state.source
  }

  get notes(): Params {
    return this.login.notes
  }

  get hops(): Hop[] {
    return this.#fronts.flatMap(({ hops }) => hops)
  }

  async fetchAgain(): Promise<void> {
    const state = this.#state
    state.request = await state.wallet.read(state.invocation)
  }

  async respond(): Promise<ResponseAnswer | undefined> {
    const { front, wallet, request } = this.#state
    const url = responseUriOf(request) ?? request.origin ?? ''
    const inFragment = (response: Claims): Promise<void> =>
      this.#goTo(front, `${url}#${new URLSearchParams(asForm(response))}`)
    const deliver = front.handBack?.bind(front) ?? (modeOf(request) === 'fragment' ? inFragment : undefined)
    if (deliver) return void (await wallet.handOver(request, url, deliver))
    const { status, headers, body: text } = await wallet.post(request, url)
    const body = jsonObject(text)
    const redirectUri = URL.parse(textOf(body?.redirect_uri) ?? '')?.href
    this.answer = { status, mediaType: headers['content-type'], body, redirectUri }
    return this.answer
  }

  /** A wallet that scanned a code is on another device, whose browser is not the one that waits. */
  async comeBack(): Promise<void> {
    const { front, source } = this.#state
    const url = this.answer?.redirectUri
    this.#cameBackTo = url
    if (url && isWebUrl(url)) await this.#goTo(source === 'qr' ? await this.#newFront() : front, url)
  }

  async comeBackWithoutCode({ makesOneUp = false } = {}): Promise<void> {
    const { front, request } = this.#state
    const url = this.answer?.redirectUri ?? ''
    if (!isWebUrl(url)) return
    const known = JSON.stringify([request.params, request.outer, this.#site.learned.redirectUri])
    this.#cameBackTo = (makesOneUp ? withOtherSecrets : withoutSecrets)(url, known)
    await this.#goTo(front, this.#cameBackTo)
  }

  look(front = this.#state.front): Promise<Sight> {
    return front.look({
      request: this.request.params,
      redirect: paramsOf(this.#cameBackTo),
    })
  }

  outcome(reading: Reading & { isPatient?: boolean } = {}): Promise<Outcome> {
    return this.#watch(this.#state.front, reading)
  }

  async outcomeElsewhere({ hasOwnRequest }: { hasOwnRequest: boolean }): Promise<Outcome> {
    const other = await this.#newFront()
    if (hasOwnRequest) await other.begin()
    await this.#goTo(other, this.answer?.redirectUri ?? '')
    return this.#watch(other, { mayStayOpen: true })
  }

  hasReadStatusList(): boolean {
    return this.login.log.since().some(({ endpoint }) => endpoint === 'status-list')
  }

  async offersQr(): Promise<boolean> {
    return this.source === 'qr' || ((await this.#state.front.offersQr?.()) ?? false)
  }

  async screenshot(): Promise<string | undefined> {
    return this.#fronts[0]?.screenshot?.()
  }

  async trace(): Promise<Uint8Array | undefined> {
    return this.#fronts[0]?.trace?.()
  }

  async close(): Promise<void> {
    await Promise.all(this.#fronts.map((front) => front.close?.()))
    this.#site.op.closeLogin(this.login)
  }

  async #watch(front: Front, { mayStayOpen = false, isPatient }: Reading & { isPatient?: boolean }): Promise<Outcome> {
    const { choices } = this.request
    const hasSaidNo = (this.answer?.status ?? 0) >= 400
    const { outcome, sight } = await watchOutcome(this.#site, {
      look: () => this.look(front),
      persona: this.login.persona,
      mayStayOpen: mayStayOpen || hasSaidNo,
      needsClaims: this.#site.learned.showsClaims === true && choices.some((it) => !it.isRequired),
      isPatient: isPatient && !hasSaidNo,
    })
    this.sight = sight
    return this.answer
      ? { ...outcome, detail: `${outcome.detail} Its response_uri had answered ${this.answer.status}.` }
      : outcome
  }

  #goTo(front: Front, url: string): Promise<void> {
    reachOf(this.#site).check(url)
    return front.comeBack(url)
  }

  async #newFront(): Promise<Front> {
    const front = await openFront(this.#site)
    this.#fronts.push(front)
    return front
  }
}

export async function withVisit<T>(site: VerifierSite, login: Login, use: (visit: Visit) => Promise<T>): Promise<T> {
  const visit = new Visit(site, login)
  try {
    return await use(visit)
  } finally {
    await visit.close()
  }
}
