import { messageOf, SetupError } from '../../../base/setup-error.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { RpFacts } from '../../../suites/kit/rp/stage.ts'
import { type PageView, placeOf } from '../../drivers/driver.ts'
import { describeMissingPath } from '../../site/missing-paths.ts'
import { persistently } from '../../site/persistence.ts'
import { CODE_NOT_REDEEMED, diagnose } from './diagnosis.ts'
import { stepsToFill } from './exploring/forms.ts'
import { factsOf } from './facts.ts'
import type { SignedInConfig } from './keys.ts'
import type { Form } from './later-steps.ts'
import { requestsOfScript, routeOf } from './routes.ts'
import { errorPagesOf, formsOfFailures } from './session/error-pages.ts'
import { freshPagesOf } from './session/fresh-pages.ts'
import { KnownForms } from './session/known-forms.ts'
import {
  describePage,
  isSpecified,
  learnText,
  plainCheck,
  type Sample,
  type SessionCheck,
  signedInCheck,
  tracesOf,
} from './session/session-check.ts'
import { PLAIN_WAIT_MS, type Reading } from './session/session-reader.ts'
import { SignedOutPages } from './session/signed-out.ts'
import type { WebSite } from './site.ts'
import { isAtOp } from './site.ts'
import { type WebVisitor, withVisitor } from './visitor.ts'

export interface Calibration {
  facts: RpFacts
  check: SessionCheck
  /** How the callback answers a valid login. */
  callbackAnswer?: string
  validRoute: string
  /** What the app's script asks for in valid logins, and in a browser that has none. */
  usualRequests: Set<string>
  /** A page's WebSocket fails in valid logins too, as that of a dev server may. */
  hasFailingSockets: boolean
  /** The words that tell a signed-in page, where the config gave no check. */
  learnedText?: string
}

type Landing = PageView & { html: string }

interface ValidLogin {
  sample: Sample
  facts: RpFacts
  login: WebVisitor['login']
  callbackAnswer?: string
  route: string
  /** Its session showed only when the page was loaded again. */
  wasLate: boolean
}

/** A page that was this late in calibration is given some times as long before it counts as signed out. */
const allowanceFor = (lagMs: number): number => 3 * lagMs + 250
const NO_LAG_MS = 20
const patienceFor = (lagMs: number): number => (lagMs > NO_LAG_MS ? allowanceFor(lagMs) : 0)
/** How long a valid login's page is loaded again, in case the RP writes its session late. */
const LATE_WRITE_MS = 2000

/** Proves that a valid login reads as signed in and a fresh context as signed out, and learns how the RP works. */
class Calibrator {
  readonly #site: WebSite
  readonly #config: SignedInConfig
  #url?: string
  #urlIsSettled: boolean
  #lagMs = 0
  #lingeredMs = 0
  #writesLate?: boolean
  #hasFailingSockets = false
  readonly #onTheWay: PageView[] = []
  readonly #forms: Form[] = []
  readonly #requests: string[] = []

  constructor(site: WebSite) {
    const config = site.app.signedIn ?? {}
    this.#site = site
    this.#config = config
    this.#url = typeof config === 'function' ? undefined : config.url
    this.#urlIsSettled = typeof config === 'function' || config.url !== undefined
  }

  async run(): Promise<Calibration> {
    const first = await this.#firstLogin()
    const second = await this.#validLogin('calibration/second')
    if (first.wasLate !== second.wasLate)
      this.#site.steadiness.noteUnsteady('The session of a valid login showed only when its page was loaded again.')
    const samples: [Sample, Sample] = [first.sample, second.sample]
    const timing = {
      url: this.#url,
      patienceMs: patienceFor(this.#lagMs),
      writesLate: this.#writesLate,
    }
    // After the logins, so that an RP with one session for all browsers is caught too.
    return withVisitor(this.#site, 'calibration/fresh', async (visitor) => {
      visitor.company = [first.login, second.login]
      const fresh = await freshPagesOf(this.#site, visitor, { ...timing, samples, onTheWay: this.#onTheWay })
      const signedOut = new SignedOutPages(fresh, [first.sample.view, second.sample.view], this.#onTheWay)
      const learnedText = isSpecified(this.#config) ? undefined : learnText(samples, fresh[1])
      let learning: Promise<void> | undefined
      const check: SessionCheck = {
        ...timing,
        lingerMs: this.#lingeredMs > 0 ? allowanceFor(this.#lingeredMs) : 0,
        isSignedIn: signedInCheck(this.#config, samples, fresh[1]),
        signedOut,
        forms: new KnownForms(
          this.#forms.map(({ view }) => view),
          patienceFor(Math.max(0, ...this.#forms.map(({ lagMs }) => lagMs))),
          () => formsOfFailures(this.#site, check),
        ),
        learnErrorPages: () => {
          // Where only a name tells a session, the page of a session with no name would pass for an error page.
          const isBlind = !isSpecified(this.#config) && learnedText === undefined && this.#url !== undefined
          learning ??= errorPagesOf(this.#site, check).then((views) =>
            signedOut.learnErrors(views.filter((view) => !(isBlind && signedOut.hasSignedInShape(view)))),
          )
          return learning
        },
      }
      const { state } = second.facts.request
      const facts = { ...second.facts, hasFixedState: state !== undefined && state === first.facts.request.state }
      return {
        check,
        learnedText,
        facts,
        callbackAnswer: second.callbackAnswer,
        validRoute: second.route,
        usualRequests: new Set([...this.#requests, ...requestsOfScript(visitor.tab.hops)]),
        hasFailingSockets: this.#hasFailingSockets,
      }
    })
  }

  /** Some RPs choke on the iss parameter of a callback. One case fails them for it, and the others do without it. */
  async #firstLogin(): Promise<ValidLogin> {
    try {
      return await this.#validLogin('calibration/first')
    } catch (error) {
      if (!(error instanceof SetupError) || !error.message.includes(CODE_NOT_REDEEMED)) throw error
      this.#site.op.omitIss(true)
      return this.#validLogin('calibration/first').catch(() => {
        this.#site.op.omitIss(false)
        throw error
      })
    }
  }

  #validLogin(label: string): Promise<ValidLogin> {
    return persistently(this.#site, (tries) => this.#tryValidLogin(tries === 0 ? label : `${label}/${tries}`))
  }

  #tryValidLogin(label: string): Promise<ValidLogin> {
    const began = clock()
    return withVisitor(this.#site, label, async (visitor) => {
      const { login } = visitor
      let landing: Landing | undefined
      let outcome: string
      try {
        await visitor.signIn()
        this.#lingeredMs = Math.max(this.#lingeredMs, visitor.lingeredMs)
        const route = routeOf(this.#site, visitor.tab.hops)
        landing = { ...(await visitor.tab.view()), html: await visitor.tab.html() }
        const reading = await this.#readSession(visitor, landing)
        const facts = factsOf(this.#site, login.log.since(), began)
        const hasWorked = reading.signedIn && facts.responseParams.length > 0
        this.#hasFailingSockets ||= Boolean(visitor.tab.failedSockets)
        if (hasWorked) this.#requests.push(...requestsOfScript(visitor.tab.hops))
        if (hasWorked && visitor.form) this.#forms.push(visitor.form)
        if (hasWorked)
          return {
            sample: { view: reading.view, people: tracesOf([login]) },
            facts,
            login,
            callbackAnswer: visitor.callbackAnswer,
            route,
            wasLate: this.#writesLate === true && reading.before.length > 0,
          }
        const pages = new Set(
          [landing, reading.view].map((view) =>
            isAtOp(this.#site, view.url) ? 'the browser was left at the OP' : describePage(view),
          ),
        )
        outcome = `${[...pages].join('; then ')}.`
      } catch (error) {
        if (error instanceof SetupError) throw error
        outcome = messageOf(error)
      }
      throw this.#failure(visitor, outcome, landing)
    })
  }

  async #readSession(visitor: WebVisitor, landing: PageView): Promise<Reading> {
    const gotTokens = visitor.login.log
      .since()
      .some(({ sent }) => sent.some(({ name }) => name === 'idToken' || name === 'tokenResponse'))
    const patienceMs = gotTokens ? this.#site.target.timeoutsMs.page * 0.8 : 0
    const read = async (url?: string, writesLate = this.#writesLate, limitMs = patienceMs): Promise<Reading> => {
      const isSignedIn = plainCheck(this.#config)
      const reading = await visitor.read({
        url,
        writesLate,
        isSignedIn,
        patienceMs: writesLate ? Math.min(patienceMs, LATE_WRITE_MS) : Math.min(patienceMs, limitMs),
      })
      if (!reading.signedIn) return reading
      this.#lagMs = Math.max(this.#lagMs, reading.lagMs)
      // A page that is loaded too early is the signed-out page itself, and still tells once the patience has run out.
      if (!writesLate) this.#onTheWay.push(...reading.before)
      return reading
    }
    if (this.#urlIsSettled && this.#url && gotTokens && landing.status < 400 && this.#writesLate === undefined) {
      const atOnce = await read(this.#url)
      if (atOnce.signedIn) return atOnce
      const later = await read(this.#url, true)
      this.#writesLate = later.signedIn
      return { ...later, before: [atOnce.view] }
    }
    if (this.#urlIsSettled || !gotTokens) return read(this.#url)

    const inPlace = await read()
    // A single-page app may hold its session in memory alone. A server's session has to be asked for.
    const isInBrowser = inPlace.view.scripted && visitor.login.log.since().every(({ fromBrowser }) => fromBrowser)
    const limitMs = isInBrowser && inPlace.signedIn ? allowanceFor(inPlace.lagMs) + PLAIN_WAIT_MS : patienceMs
    const isCallback = /[?#&](code|state|id_token)=/.test(inPlace.view.url)
    const pages = [isCallback ? placeOf(inPlace.view.url) : inPlace.view.url, new URL('/', landing.url).href]
    for (const url of new Set(pages.filter((page) => !isAtOp(this.#site, page)))) {
      await visitor.open(url)
      const reloaded = await read(url, this.#writesLate, limitMs)
      if (!reloaded.signedIn) continue
      this.#url = url
      this.#urlIsSettled = true
      return reloaded
    }
    this.#urlIsSettled = isInBrowser
    if (isInBrowser || !inPlace.signedIn) return inPlace
    throw new SetupError(
      'The user shows only on the callback page, which cannot be loaded again. Set "signedIn.url" to a page that shows who is signed in.',
    )
  }

  #failure({ login, tab }: WebVisitor, outcome: string, landing?: Landing): SetupError {
    const { op, rp, driver, signal, loginPage, app } = this.#site
    signal.throwIfAborted()
    const events = login.log.since()
    const inFragment = tab.hops.some(({ url }) => /#.*\b(code|id_token|access_token)=/.test(url))
    const opRefused = events.some(({ error }) => error) || describeMissingPath(op.issuer, op.sharedLog.since())
    if (!driver.browser && !opRefused && (landing?.scripted || inFragment)) {
      return new SetupError(
        `A valid login failed on a page that has script, which the http driver cannot run. Use --driver browser.\nSeen: ${outcome}`,
      )
    }
    return new SetupError(
      diagnose({
        issuer: op.issuer,
        client: op.client,
        pinnedClaims: Object.keys(this.#site.target.claims ?? {}),
        events,
        sharedEvents: op.sharedLog.since(),
        hops: tab.hops,
        isFederated: op.features.federation !== undefined,
        rpLog: rp.log.tail(),
        outcome: `${outcome} ${rp.crash ?? ''}`.trim(),
        caFile: this.#site.caFile,
        hasBrowser: driver.browser !== undefined,
        crash: rp.crash,
        loginPage,
        startAdvice: app.startAdvice,
        unfilledForm: landing && stepsToFill(landing.html),
      }),
    )
  }
}

export async function calibrate(site: WebSite): Promise<Calibration> {
  site.driver.calibrating = true
  try {
    return await new Calibrator(site).run()
  } finally {
    site.driver.calibrating = false
  }
}
