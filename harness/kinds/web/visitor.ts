import { isAmong } from '../../../mock-op/messages/redirect-uris.ts'
import { clock } from '../../../mock-op/state/events.ts'
import { BINDING_COOKIE, type Login } from '../../../mock-op/state/login.ts'
import { isGatewayError } from '../../../suites/kit/outcome.ts'
import type { Action, Cookie, Session, Visitor } from '../../../suites/kit/rp/stage.ts'
import { firstRedirectUri } from '../../config/target.ts'
import { type Hop, NoAnswer, placeOf, requestKey, type StoredCookie, type Tab } from '../../drivers/driver.ts'
import { Throttled } from '../../site/throttling.ts'
import type { ActionConfig, LoginConfig } from './keys.ts'
import { type Form, formIn, stepsOf, takeSteps } from './later-steps.ts'
import { LoginUnderWay } from './login-progress.ts'
import { loginAt, returningTo } from './login-start.ts'
import { describePage, isOutOfOrder, type SessionCheck, type SignedInCheck, tracesOf } from './session/session-check.ts'
import { type Reading, SessionReader } from './session/session-reader.ts'
import type { WebSite } from './site.ts'
import { isAtOp, isAtRp } from './site.ts'

/** In calibration, how long a page with script is watched for a form. */
const FIRST_FORM_WAIT_MS = 2000

const FROM_UPSTREAM = /^(token|registration)Response$|Configuration$|Statement$/

export class WebVisitor implements Visitor {
  readonly login: Login
  readonly tab: Tab
  /** Set by whoever knows how to read a session. Calibration starts without. */
  check?: SessionCheck
  /** Every login whose persona could show up in this tab. */
  company: Login[]
  /** In calibration: how long the login went on after its page had come to rest. */
  lingeredMs = 0
  /** The status of the last login's callback, and where it sent the browser. */
  callbackAnswer?: string
  /** The form of `login.then` that followed the last callback, until the session is read. */
  form?: Form
  /** It meets a defect, so that being shown the form is an acceptance, whatever comes of filling it in. */
  meetsDefect = false
  readonly #site: WebSite
  #checkedHops = 0
  /** The page was loaded by the last step, and has not been read yet. */
  #justArrived = false
  #left?: Promise<void>

  private constructor(site: WebSite, login: Login, tab: Tab) {
    this.#site = site
    this.login = login
    this.tab = tab
    this.company = [login]
  }

  static async arrive(site: WebSite, login: Login, newTab = () => site.driver.newTab()): Promise<WebVisitor> {
    site.signal.throwIfAborted()
    const tab = await newTab()
    await tab.setCookie(site.op.issuer, BINDING_COOKIE, login.id)
    return new WebVisitor(site, login, tab)
  }

  get hasLeft(): boolean {
    return this.#left !== undefined
  }

  /** For a login in which any session settles the matter. Its page need not come to rest once it shows one. */
  believeSessionAtOnce(): void {
    const { check } = this
    // The user's function may leave the page.
    if (!check || typeof this.#site.app.signedIn === 'function') return
    this.tab.isOutcome = async (view) =>
      (check.url === undefined || view.url === check.url) &&
      !isAtOp(this.#site, view.url) &&
      check.isSignedIn(this.tab, view, tracesOf(this.company))
  }

  /** Returns once the login has ended, one way or another. */
  signIn(returnTo?: string): Promise<void> {
    return this.#signInBy(returningTo(loginAt(this.#site), returnTo))
  }

  signInAt(issuer: string): Promise<void> {
    return this.#signInBy(loginAt(this.#site, issuer))
  }

  async #signInBy(login: LoginConfig): Promise<void> {
    const at = clock()
    await this.#logIn(at, login)
    const [callback, next] = this.#fromCallback()
    this.callbackAnswer = `${callback?.status} ${next && placeOf(next.url)}`
    await this.#goOnAfterCallback(at)
  }

  async #goOnAfterCallback(since: number): Promise<void> {
    const sent = this.login.log.since(since).flatMap((event) => event.sent)
    const response = sent.findLast(({ name }) => name === 'authorizationResponse')?.sent
    if (stepsOf(this.#site).length === 0 || !response || response.withheld) return
    this.form = await formIn(this.#site, this.tab, this.check?.forms.patienceMs ?? FIRST_FORM_WAIT_MS)
    const hasTokens = sent.some(({ name }) => name === 'idToken')
    // An error page is left as it is, for the case to look at.
    if (!this.form || !(hasTokens || this.check?.forms.includes(this.form))) return
    await takeSteps(this.#site, this.tab, this.login)
    this.#throwIfRpFailed()
  }

  async #logIn(at: number, login: LoginConfig): Promise<void> {
    this.login.resumeAdmitting()
    const clickedAt = await this.#act(login)
    if (!this.#site.driver.browser) return
    const underWay = new LoginUnderWay(this.#site, this, { at, clickedAt })
    if (this.check) await underWay.finish(this.check.lingerMs)
    else this.lingeredMs = await underWay.measure()
    this.#throwIfRpFailed()
  }

  async perform(action: Action): Promise<void> {
    this.login.stopAdmitting()
    const config = this.#site.app[action]
    if (!config) throw new Error(`The config has no "${action}".`)
    await this.#act(config)
  }

  async open(url: string): Promise<void> {
    const at = clock()
    await this.#act({ url })
    await this.#goOnAfterCallback(at)
  }

  async rest(): Promise<void> {
    await this.tab.view()
  }

  has(selector: string): Promise<boolean> {
    return this.tab.has(selector)
  }

  /** Without their values, since a user's rule may put them in a report. */
  async cookies(): Promise<Cookie[]> {
    return (await this.#ownCookies()).map(({ value: _value, ...cookie }) => cookie)
  }

  async #ownCookies(): Promise<StoredCookie[]> {
    const all = await this.tab.cookies(firstRedirectUri(this.#site.op.client))
    return all.filter(({ name }) => !name.startsWith('gauntlet_'))
  }

  get urls(): string[] {
    return [...this.tab.hops.map(({ url }) => url), this.tab.url]
  }

  async contents(): ReturnType<Visitor['contents']> {
    return { html: await this.tab.html(), cookies: await this.#ownCookies() }
  }

  ageCookies(): Promise<void> {
    return this.tab.ageCookies()
  }

  async session(): Promise<Session> {
    const { check } = this
    if (!check) throw new Error('No session can be read before calibration.')
    const byForm = await this.#acceptanceByForm(check)
    if (byForm) return byForm
    const { view, signedIn } = await this.#reader().readClearly(check)
    const { unrunLogoutScript } = this.tab
    if (signedIn && unrunLogoutScript)
      throw new Error(`${unrunLogoutScript} has script, which may end the session. Use --driver browser.`)
    const page = isAtOp(this.#site, view.url)
      ? `${check.url ?? 'the RP'} sent the browser to the OP`
      : describePage(view)
    return {
      signedIn,
      text: view.text,
      summary: `${signedIn ? 'Signed in' : 'Not signed in'}: ${this.#callbackStatus()}${page}.`,
    }
  }

  async #acceptanceByForm(check: SessionCheck): Promise<Session | undefined> {
    const { form } = this
    this.form = undefined
    if (!form || !this.meetsDefect || (await this.read(check)).signedIn) return undefined
    if (await check.forms.followsFailure(form)) return undefined
    const page = describePage(form.view)
    if (!check.forms.includes(form))
      throw new Error(
        `${page}. It has ${form.selector} of "login.then", and is like no form that a valid login led to.`,
      )
    return {
      signedIn: true,
      isOnlyForm: true,
      text: '',
      summary: `The RP went on to the form of "login.then": ${page}.`,
    }
  }

  read(check: SignedInCheck): Promise<Reading> {
    return this.#reader().read(check)
  }

  #reader(): SessionReader {
    const justArrived = this.#justArrived
    this.#justArrived = false
    // Looking at a protected page must not sign the user in.
    this.login.stopAdmitting()
    return new SessionReader(this.#site, {
      tab: this.tab,
      justArrived,
      people: () => tracesOf(this.company),
      load: (url) => this.#load(url),
    })
  }

  /** Unlike a step of a login, this page can be asked for again when a throttle or a proxy answers for it. */
  async #load(url: string): Promise<void> {
    this.#site.signal.throwIfAborted()
    await this.tab.open(url)
    if (isOutOfOrder(await this.tab.view())) this.#checkedHops = this.tab.hops.length
    this.#throwIfRpFailed()
  }

  leave(): Promise<void> {
    this.#left ??= this.tab.close().finally(() => this.#site.op.closeLogin(this.login))
    return this.#left
  }

  /** Returns when it last clicked, or may have. */
  async #act(action: ActionConfig): Promise<number | undefined> {
    this.#site.signal.throwIfAborted()
    let clickedAt: number | undefined
    if (typeof action === 'function') {
      clickedAt = clock()
      await this.tab.drive(action)
    } else {
      await this.tab.open(action.url)
      for (const selector of [action.click ?? []].flat()) {
        clickedAt = clock()
        await this.tab.click(selector)
      }
    }
    this.#justArrived = true
    this.#throwIfRpFailed()
    return clickedAt
  }

  #throwIfRpFailed(): void {
    const { alwaysFailing, driver } = this.#site
    const hops = this.tab.hops.slice(this.#checkedHops)
    this.#checkedHops += hops.length
    // When the OP itself failed, a 502 is the RP's own honest answer.
    const opFailed =
      this.login.fault.settings?.failsOnBackChannel ||
      this.login.log.since().some(({ sent }) => sent.some(({ name, changed }) => changed && FROM_UPSTREAM.test(name)))
    for (const hop of hops) {
      const failed = hop.error || hop.status === 429 || (isGatewayError(hop.status) && !opFailed)
      if (!failed || !isAtRp(this.#site, hop.url) || alwaysFailing.has(requestKey(hop))) continue
      if (driver.calibrating && !hop.navigation && hop.status !== 429) alwaysFailing.add(requestKey(hop))
      else if (hop.error) throw new NoAnswer(`${requestKey(hop)} failed: ${hop.error}.`)
      else if (hop.status === 429) throw new Throttled(`${requestKey(hop)} answered 429: the RP is throttling.`)
      else throw new NoAnswer(`${requestKey(hop)} answered ${hop.status}, as a proxy does for an RP that is down.`)
    }
  }

  #fromCallback(): Hop[] {
    const callbacks = this.#site.op.client.redirect_uris.map(placeOf)
    const pages = this.tab.hops.filter(({ navigation }) => navigation)
    const last = pages.findLastIndex(({ url }) => isAmong(callbacks, placeOf(url)))
    return last < 0 ? [] : pages.slice(last)
  }

  #callbackStatus(): string {
    const [hop] = this.#fromCallback()
    return hop?.status ? `the callback answered ${hop.status}, then ` : ''
  }
}

export async function withVisitor<T>(
  site: WebSite,
  label: string,
  use: (visitor: WebVisitor) => Promise<T>,
): Promise<T> {
  const visitor = await WebVisitor.arrive(site, site.op.openLogin(label))
  try {
    return await use(visitor)
  } finally {
    await visitor.leave()
  }
}
