import { messageOf } from '../../../base/setup-error.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { Evidence } from '../../../reports/result.ts'
import { type Observation, rejected, unknown } from '../../../suites/kit/outcome.ts'
import { rpRules } from '../../../suites/kit/rp/rules.ts'
import { logsIn } from '../../../suites/kit/rp/scenarios/login.ts'
import type { Fit } from '../../../suites/kit/rule-kind.ts'
import type { PlanName } from '../../../suites/oidf/plans.ts'
import { NoAnswer } from '../../drivers/driver.ts'
import type { Lulls } from '../../drivers/lulls.ts'
import { actionsOfPlan, outlinePlan, type PlanOutline } from '../../engine/plan.ts'
import type { Job, Testbed, Trial } from '../../engine/testbed.ts'
import { keepTrace } from '../../files/output.ts'
import { recover } from '../../site/recovery.ts'
import { RpSetting } from '../../site/rp-setting.ts'
import type { Site } from '../../site/site.ts'
import { outwaitThrottling, Throttled } from '../../site/throttling.ts'
import { wasDelivered } from '../../verdicts/delivery.ts'
import { callsAfterStimulus, exchangeOf, LOG_LINES, messagesOf } from '../../verdicts/evidence.ts'
import type { TestbedSettings } from '../kind.ts'
import { type Calibration, calibrate } from './calibration.ts'
import { describeFacts } from './facts.ts'
import { sameSiteOverHttp } from './http-repeats.ts'
import { isPostedToPage } from './login-progress.ts'
import { takesParallelLogins } from './parallel-probe.ts'
import { rehearse } from './rehearsal.ts'
import { requestsOfScript, routeOf } from './routes.ts'
import { calibrateSecondProvider } from './second-provider.ts'
import { LateSessions } from './session/late-sessions.ts'
import type { WebSite } from './site.ts'
import { isAtOp, isAtRp, type WebApp, webSite } from './site.ts'
import { WebStage } from './stage.ts'
import { type WebVisitor, withVisitor } from './visitor.ts'

const FAILED_SOCKETS = 3

class WebTestbed implements Testbed {
  readonly fit: Fit
  readonly #site: WebSite
  readonly #overHttp?: WebSite
  readonly #calibration: Calibration
  readonly #settings: TestbedSettings
  readonly #setting: RpSetting
  readonly #lateSessions: LateSessions
  #controls = 0

  constructor(site: WebSite, calibration: Calibration, settings: TestbedSettings, overHttp?: WebSite) {
    this.#site = site
    this.#overHttp = overHttp
    this.#calibration = calibration
    this.fit = rpRules.fit(calibration.facts)
    this.#settings = settings
    this.#setting = new RpSetting(site)
    this.#lateSessions = new LateSessions(site, calibration)
  }

  get notes(): string[] {
    const lacksTraces = this.#settings.trace && !this.#site.driver.browser
    return [
      describeFacts(this.#calibration.facts),
      ...(this.#overHttp ? ['It is the same app over plain HTTP, so refusals are confirmed that way.'] : []),
      ...(lacksTraces ? ['There are no traces, since they take the browser driver.'] : []),
    ]
  }

  /** One user's logins share an account, which a logout, a new profile or a limit on sessions changes for them all. */
  get whyOneAtATime(): string | undefined {
    return this.#site.target.policy.user ? "Every login is the same user's" : this.#site.app.whyOneAtATime
  }

  /** Where a login goes on unseen, a page that seems to wait may be keeping a server busy. */
  get lulls(): Lulls | undefined {
    const { lingerMs, patienceMs } = this.#calibration.check
    return lingerMs + patienceMs > 0 ? undefined : this.#site.driver.lulls
  }

  async outline(plan: PlanName): Promise<PlanOutline> {
    return outlinePlan(plan, await rehearse(this.#site, this.#calibration, actionsOfPlan(plan)))
  }

  async attempt(job: Job, route?: string): Promise<Trial> {
    if (route === undefined || !this.#overHttp) return this.#attemptOn(this.#site, job)
    const repeat = await this.#attemptOn(this.#overHttp, job)
    // A session is one whichever client got it. Any other difference may be the driver's, so the browser decides.
    const isSession = 'observed' in repeat.observation && repeat.observation.observed === 'accepted'
    if (repeat.route === route || (isSession && job.entry.testCase.scenario === logsIn))
      return { ...repeat, isCheap: true }
    return { ...(await this.#attemptOn(this.#site, { ...job, label: `${job.label}/browser` })), route: undefined }
  }

  async #attemptOn(site: WebSite, job: Job): Promise<Trial> {
    const { trial } = await outwaitThrottling(
      site,
      () => this.#attempt(site, job),
      ({ failure }) => failure instanceof Throttled,
    )
    return trial
  }

  async #attempt(site: WebSite, job: Job): Promise<{ trial: Trial; failure?: unknown }> {
    const stage = new WebStage(site, job, {
      ...this.#calibration,
      slow: this.#settings.slow,
      setting: this.#setting,
      lateSessions: this.#lateSessions,
    })
    let failure: unknown
    const played = await rpRules.play(job.entry, stage).catch((error) => {
      const lockout = this.#lockoutIn(job, stage)
      if (!lockout) failure = error
      return lockout ?? unknown(messageOf(error))
    })
    const observation = stage.close(played)
    const examined = await this.#examine(job, stage, observation)
    await Promise.all(stage.visitors.map((visitor) => visitor.leave()))
    const ms = Math.max(1, Math.round(clock() - stage.began))
    const isRefusal = 'observed' in observation && observation.observed === 'rejected' && examined.delivered
    const route = isRefusal ? this.#routeToRepeat(job, stage) : undefined
    return { trial: { observation, troubled: failure instanceof NoAnswer, ms, route, ...examined }, failure }
  }

  /** A valid case stays in the browser, whose own limits may be what refuses it. So does one in which script had a part. */
  #routeToRepeat({ entry }: Job, { visitors }: WebStage): string | undefined {
    const hops = visitors.flatMap(({ tab }) => tab.hops)
    const isUsual = requestsOfScript(hops).every((request) => this.#calibration.usualRequests.has(request))
    return this.#overHttp && entry.testCase.expected === 'rejected' && isUsual ? routeOf(this.#site, hops) : undefined
  }

  /**
   * A valid login whose page cannot get its WebSocket leaves the user outside, as when its cookies are too large for the
   * handshake. After a defect the same shows nothing, since there may be a session behind it.
   */
  #lockoutIn({ entry }: Job, { visitors, fault }: WebStage): Observation | undefined {
    const visitor = visitors.at(-1)
    const isOwnValidLogin = entry.testCase.expected === 'accepted' && visitor?.login.fault === fault
    const isCutOff = (visitor?.tab.failedSockets ?? 0) >= FAILED_SOCKETS && !this.#calibration.hasFailingSockets
    return isOwnValidLogin && isCutOff && !this.crash()
      ? rejected("After the login, the page's WebSocket failed at every try, and the page never showed the user.")
      : undefined
  }

  async control(way?: { isCheap: boolean }): Promise<string | undefined> {
    const site = (way?.isCheap && this.#overHttp) || this.#site
    const failure = await outwaitThrottling(
      this.#site,
      () => this.#validLogin(site).catch((error: unknown) => error),
      (error) => {
        if (error instanceof Throttled) this.#site.steadiness.noteUnsteady(error.message, 0)
        return error instanceof Throttled
      },
    )
    return failure === undefined ? undefined : messageOf(failure)
  }

  async #validLogin(site: WebSite): Promise<void> {
    await this.#setting.restore()
    await withVisitor(site, `control/${this.#controls++}`, async (visitor) => {
      visitor.check = this.#calibration.check
      visitor.believeSessionAtOnce()
      await visitor.signIn()
      const { signedIn, summary } = await visitor.session()
      if (!signedIn) throw new Error(summary)
    })
  }

  async takesParallelLogins(): Promise<boolean> {
    const probe = (): Promise<boolean> => takesParallelLogins(this.#site, this.#calibration.check)
    if (await probe()) return true
    // The overlap is forced, so an RP that cannot take it fails every time.
    const wasChance = await probe()
    if (wasChance)
      this.#site.steadiness.noteUnsteady('One of two valid logins at once failed, and worked the next time.')
    return wasChance
  }

  crash(): string | undefined {
    return this.#site.rp.crash
  }

  isRestartable(): boolean {
    return this.#site.rp.restartable
  }

  recover(): Promise<boolean> {
    this.#setting.markUsual()
    return recover(this.#site, () => this.control())
  }

  async #examine(
    { entry: { testCase }, attempt, label }: Job,
    stage: WebStage,
    observation: Observation,
  ): Promise<Pick<Trial, 'delivered' | 'evidence'>> {
    const site = this.#site
    const faulted = stage.visitors.filter(({ login }) => login.fault === stage.fault)
    const shown = faulted.length > 0 ? faulted : stage.visitors.slice(-1)
    // Beside parallel cases, there is no telling whose a request for discovery or the JWKS is.
    const shared = attempt.isExclusive ? stage.sharedEvents() : []
    const eventsOf = (visitors: WebVisitor[]) => [...shared, ...visitors.flatMap(({ login }) => login.log.since())]
    const hops = shown.flatMap(({ tab }) => tab.hops)
    const asExpected = 'skip' in observation || observation.observed === testCase.expected
    const delivered = wasDelivered(
      stage.fault,
      { isDefect: testCase.expected === 'rejected', asExpected },
      {
        events: eventsOf(faulted),
        reachedRpAfter: (time) =>
          faulted.some(({ login }) => isPostedToPage(login)) ||
          hops.some(({ at, url, status }) => at >= time && status && isAtRp(site, url)),
      },
    )
    const evidence: Evidence = {
      messages: messagesOf(eventsOf(shown)),
      exchange: exchangeOf(
        eventsOf(shown),
        hops.filter(({ url }) => !isAtOp(site, url)),
        stage.documentsSince,
      ),
      laterCalls: callsAfterStimulus(eventsOf(shown)),
      log: site.rp.log.since(stage.began, LOG_LINES),
      ...(!(asExpected && delivered) && (await this.#capture(shown.at(-1), label))),
    }
    return { delivered, evidence }
  }

  async #capture(visitor: WebVisitor | undefined, label: string): Promise<Pick<Evidence, 'screenshot' | 'trace'>> {
    if (!visitor || visitor.hasLeft) return {}
    const { secrets, target } = this.#site
    const { out } = this.#settings
    // Text can be redacted and a picture cannot, so a page that shows a secret is not taken.
    const screenshot = await visitor.tab.screenshot((text) => secrets.redact(text) === text)
    const zip = await visitor.tab.trace((text) => secrets.redact(text))
    return {
      screenshot,
      trace: zip && out ? await keepTrace(out, `${target.name}-${label}`, zip).catch(() => undefined) : undefined,
    }
  }
}

export async function calibrateWeb(opened: Site, app: WebApp, settings: TestbedSettings): Promise<Testbed> {
  const site = await webSite(opened, app)
  const calibration = await calibrate(site)
  if (app.secondLogin) calibration.facts.secondRedirectUri = await calibrateSecondProvider(site, calibration.check)
  // Whoever asks for a trace or a window wants the browser's own view of each try.
  const mayUseHttp = site.steadiness.confirm > 1 && !settings.trace && !settings.headed
  return new WebTestbed(site, calibration, settings, mayUseHttp ? await sameSiteOverHttp(site, calibration) : undefined)
}
