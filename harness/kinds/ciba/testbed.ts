import { setMaxListeners } from 'node:events'
import { messageOf } from '../../../base/setup-error.ts'
import { clock } from '../../../mock-op/state/events.ts'
import { type Observation, unknown } from '../../../suites/kit/outcome.ts'
import { rpRules } from '../../../suites/kit/rp/rules.ts'
import { heldRequest } from '../../../suites/kit/rp/scenarios/ciba.ts'
import type { RpFacts } from '../../../suites/kit/rp/stage.ts'
import type { Fit } from '../../../suites/kit/rule-kind.ts'
import type { PlanName } from '../../../suites/oidf/plans.ts'
import { NoAnswer } from '../../drivers/driver.ts'
import { outlinePlan, type PlanOutline } from '../../engine/plan.ts'
import type { Job, Testbed, Trial } from '../../engine/testbed.ts'
import { recover } from '../../site/recovery.ts'
import { RpSetting } from '../../site/rp-setting.ts'
import type { Site } from '../../site/site.ts'
import { outwaitThrottling, Throttled } from '../../site/throttling.ts'
import { wasDelivered } from '../../verdicts/delivery.ts'
import { callsAfterStimulus, exchangeOf, LOG_LINES, messagesOf } from '../../verdicts/evidence.ts'
import type { TestbedSettings } from '../kind.ts'
import { calibrate, problemOf } from './calibration.ts'
import type { CibaApp } from './keys.ts'
import { type CibaSite, withRequester } from './requester.ts'
import { CibaStage } from './stage.ts'

class CibaTestbed implements Testbed {
  readonly fit: Fit
  readonly notes: string[]
  /** A request is nearly all waiting. */
  readonly usualWorkers = 16
  readonly #site: CibaSite
  readonly #facts: RpFacts
  readonly #slow: boolean
  readonly #setting: RpSetting
  #controls = 0

  constructor(site: CibaSite, { facts, isHurried }: Awaited<ReturnType<typeof calibrate>>, slow: boolean) {
    this.#site = site
    this.#facts = facts
    this.#slow = slow
    this.#setting = new RpSetting(site)
    this.fit = rpRules.fit(facts)
    this.notes = [
      `The client uses CIBA in ${facts.features.ciba} mode, authenticates with ${facts.clientAuth}, and ${facts.requestObject ? 'signs' : 'does not sign'} its requests.`,
      ...(isHurried
        ? ['It takes a fraction of a second for its interval, so only the cases on polling give it whole seconds.']
        : []),
    ]
  }

  async outline(plan: PlanName): Promise<PlanOutline> {
    return outlinePlan(plan, { rp: this.#facts, after: {} })
  }

  async attempt(job: Job): Promise<Trial> {
    const tried = await outwaitThrottling(
      this.#site,
      () => this.#attempt(job),
      ({ failure }) => failure instanceof Throttled,
    )
    return tried.trial
  }

  async #attempt(job: Job): Promise<{ trial: Trial; failure?: unknown }> {
    const stage = new CibaStage(this.#site, job, { facts: this.#facts, slow: this.#slow, setting: this.#setting })
    let failure: unknown
    const played = await rpRules.play(job.entry, stage).catch((error) => {
      failure = error
      return unknown(messageOf(error))
    })
    const observation = stage.close(played)
    const examined = this.#examine(job, stage, observation)
    await Promise.all(stage.requesters.map((requester) => requester.leave()))
    const ms = Math.max(1, Math.round(clock() - stage.began))
    return { trial: { observation, troubled: failure instanceof NoAnswer, ms, ...examined }, failure }
  }

  #examine({ entry, attempt }: Job, stage: CibaStage, observation: Observation): Pick<Trial, 'delivered' | 'evidence'> {
    const { expected } = entry.testCase
    const faulted = stage.requesters.filter(({ login }) => login.fault === stage.fault)
    const shown = faulted.length > 0 ? faulted : stage.requesters.slice(-1)
    const events = [
      ...(attempt.isExclusive ? stage.sharedEvents() : []),
      ...shown.flatMap(({ login }) => login.log.since()),
    ]
    const asExpected = 'skip' in observation || observation.observed === expected
    return {
      delivered: wasDelivered(
        stage.fault,
        { isDefect: expected === 'rejected', asExpected },
        { events, reachedRpAfter: () => true },
      ),
      evidence: {
        messages: messagesOf(events),
        exchange: exchangeOf(
          events,
          shown.flatMap(({ hops }) => hops),
          stage.documentsSince,
          { ofHops: { from: 'client', to: 'rp' } },
        ),
        laterCalls: callsAfterStimulus(events),
        log: this.#site.rp.log.since(stage.began, LOG_LINES),
      },
    }
  }

  async control(): Promise<string | undefined> {
    const site = this.#site
    const validRequest = async (): Promise<unknown> => {
      await this.#setting.restore()
      return withRequester(site, site.op.openLogin(`control/${this.#controls++}`), problemOf)
    }
    const problem = await outwaitThrottling(
      site,
      () => validRequest().catch((error) => error),
      (it) => it instanceof Throttled,
    )
    return problem === undefined ? undefined : messageOf(problem)
  }

  /** One that serves a request at a time would keep the others waiting past their time. */
  takesParallelLogins(): Promise<boolean> {
    const { op } = this.#site
    return withRequester(
      this.#site,
      op.openLogin('parallel', { settings: { awaitsUser: true } }),
      async (requester) => {
        const held = await heldRequest(op, requester)
        const problem = await this.control()
        await held.release()
        return (problem ?? (await problemOf(requester, held.ended))) === undefined
      },
    ).catch(() => false)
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
}

export async function calibrateCiba(opened: Site, app: CibaApp, { slow }: TestbedSettings): Promise<Testbed> {
  const site = { ...opened, app }
  // Each open request waits on it.
  setMaxListeners(0, site.signal)
  return new CibaTestbed(site, await calibrate(site), slow)
}
