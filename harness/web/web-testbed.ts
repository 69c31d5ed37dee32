import { clock } from '../../mock-op/events.ts'
import { messageOf } from '../../mock-op/setup-error.ts'
import type { Evidence } from '../../reports/result.ts'
import { isExclusive } from '../../suites/attempts.ts'
import { type Observation, type RpFacts, unknown } from '../../suites/stage.ts'
import { wasDelivered } from '../delivery.ts'
import { NoAnswer } from '../drivers/driver.ts'
import { exchangeOf, LOG_LINES, messagesOf } from '../evidence.ts'
import { keepTrace } from '../output.ts'
import { recover } from '../recovery.ts'
import type { RunSettings } from '../run-settings.ts'
import { isAtOp, isAtRp, type Site } from '../site.ts'
import type { Job, Testbed, Trial } from '../testbed.ts'
import { type Calibration, withVisitor } from './calibration.ts'
import { takesParallelLogins } from './parallel-probe.ts'
import { WebStage } from './stage.ts'
import type { WebVisitor } from './visitor.ts'

type Settings = Pick<RunSettings, 'slow' | 'out'>

export class WebTestbed implements Testbed {
  readonly facts: RpFacts
  readonly #site: Site
  readonly #calibration: Calibration
  readonly #settings: Settings
  #controls = 0
  #needsRestart = false

  constructor(site: Site, calibration: Calibration, settings: Settings) {
    this.#site = site
    this.#calibration = calibration
    this.facts = calibration.facts
    this.#settings = settings
  }

  async attempt(job: Job): Promise<Trial> {
    const { op } = this.#site
    const { testCase } = job.entry
    const stage = new WebStage(this.#site, this.#calibration, job, {
      slow: this.#settings.slow,
      clean: () => this.#clean(),
    })
    let troubled = false
    let observation = await testCase.scenario(stage).catch((error) => {
      troubled = error instanceof NoAnswer
      return unknown(messageOf(error))
    })
    const ownFailure = stage.visitors
      .flatMap(({ login }) => login.log.since())
      .find(({ error }) => error?.startsWith('server_error'))
    if (ownFailure) observation = unknown(`The mock OP could not send what the case asks for (${ownFailure.error}).`)
    if (stage.leftItsMark) {
      op.shareFault({})
      this.#needsRestart = true
    }
    const trial = { observation, troubled, ...(await this.#examine(job, stage, observation)) }
    await Promise.all(stage.visitors.map((visitor) => visitor.leave()))
    return { ...trial, ms: Math.max(1, Math.round(clock() - stage.began)) }
  }

  async control(): Promise<string | undefined> {
    try {
      await this.#clean()
      return await withVisitor(this.#site, `control/${this.#controls++}`, async (visitor) => {
        visitor.check = this.#calibration.check
        await visitor.signIn()
        const { signedIn, summary } = await visitor.session()
        return signedIn ? undefined : summary
      })
    } catch (error) {
      return messageOf(error)
    }
  }

  takesParallelLogins(): Promise<boolean> {
    return takesParallelLogins(this.#site, this.#calibration.check)
  }

  crash(): string | undefined {
    return this.#site.rp.crash
  }

  recover(): Promise<boolean> {
    this.#needsRestart = false
    return recover(this.#site, () => this.control())
  }

  async #clean(): Promise<void> {
    if (this.#needsRestart) await this.#site.rp.start()
    this.#needsRestart = false
  }

  async #examine(
    { entry: { testCase }, label }: Job,
    stage: WebStage,
    observation: Observation,
  ): Promise<Pick<Trial, 'delivered' | 'evidence'>> {
    const site = this.#site
    const faulted = stage.visitors.filter(({ login }) => login.fault === stage.fault)
    const shown = faulted.length > 0 ? faulted : stage.visitors.slice(-1)
    // Beside parallel cases, there is no telling whose a request for discovery or the JWKS is.
    const shared = isExclusive(testCase) ? stage.sharedEvents() : []
    const eventsOf = (visitors: WebVisitor[]) => [...shared, ...visitors.flatMap(({ login }) => login.log.since())]
    const hops = shown.flatMap(({ tab }) => tab.hops)
    const asExpected = 'skip' in observation || observation.observed === testCase.expected
    const delivered = wasDelivered(
      stage.fault,
      { isDefect: testCase.expected === 'rejected', asExpected },
      {
        events: eventsOf(faulted),
        reachedRpAfter: (time) => hops.some(({ at, url, status }) => at >= time && status && isAtRp(site, url)),
      },
    )
    const evidence: Evidence = {
      messages: messagesOf(eventsOf(shown)),
      exchange: exchangeOf(
        eventsOf(shown),
        hops.filter(({ url }) => !isAtOp(site, url)),
        stage.began,
      ),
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
