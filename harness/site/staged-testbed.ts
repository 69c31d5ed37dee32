import { messageOf } from '../../base/setup-error.ts'
import { clock, type OpEvent } from '../../mock-op/state/events.ts'
import { type Observation, unknown } from '../../suites/kit/outcome.ts'
import type { RuleKind } from '../../suites/kit/rule-kind.ts'
import { type Hop, NoAnswer } from '../drivers/driver.ts'
import { outlineByFit } from '../engine/plan.ts'
import type { Job, Testbed, Trial } from '../engine/testbed.ts'
import { wasDelivered } from '../verdicts/delivery.ts'
import { exchangeOf, LOG_LINES, messagesOf, type Parties } from '../verdicts/evidence.ts'
import { recover } from './recovery.ts'
import type { Site } from './site.ts'
import { outwaitThrottling, Throttled } from './throttling.ts'

/** What a stage tells once its scenario has ended. */
export interface Witness {
  /** Those of the exchanges that had the case's fault. */
  events(): OpEvent[]
  hops(): Hop[]
  /** For a case that did not go as expected. */
  capture?(): Promise<Pick<Trial['evidence'], 'screenshot' | 'trace'>>
  close(): Promise<void>
}

export interface Staging<Facts, Stage>
  extends Pick<Testbed, 'notes' | 'usualWorkers' | 'takesParallelLogins' | 'lulls'> {
  rules: RuleKind<Facts, Stage>
  facts: Facts
  stageFor(job: Job): Stage & Witness
  /** Tries a valid exchange. Returns what went wrong, or nothing. */
  validTry(label: string): Promise<string | undefined>
  /** The messages that the evidence shows even when the case left them as they were. */
  alwaysShown: string[]
  partiesOf(event: OpEvent): Parties
  ofHops: Parties
  /** What to change for the official plan, where only its suite asks for it. */
  planChanges?: string[]
}

async function play<Facts, Stage>(
  { rp }: Site,
  { rules, stageFor, alwaysShown, partiesOf, ofHops }: Staging<Facts, Stage>,
  job: Job,
): Promise<{ trial: Trial; failure?: unknown }> {
  const { expected } = job.entry.testCase
  const began = clock()
  const stage = stageFor(job)
  let failure: unknown
  const observation: Observation = await rules.play(job.entry, stage).catch((error) => {
    failure = error
    return unknown(messageOf(error))
  })
  const asExpected = 'skip' in observation || observation.observed === expected
  const captured = asExpected ? undefined : await stage.capture?.()
  const events = stage.events()
  const exchange = exchangeOf(events, stage.hops(), began, { partiesOf, ofHops })
  await stage.close()
  const outcome = { isDefect: expected === 'rejected', asExpected }
  const trial = {
    observation,
    troubled: failure instanceof NoAnswer,
    ms: Math.max(1, Math.round(clock() - began)),
    delivered: wasDelivered(job.attempt.fault, outcome, { events, reachedRpAfter: () => true }),
    evidence: { messages: messagesOf(events, alwaysShown), exchange, log: rp.log.since(began, LOG_LINES), ...captured },
  }
  return { trial, failure }
}

/** The testbed of a kind that has rules and a stage of its own. */
export function stagedTestbed<Facts, Stage>(site: Site, staging: Staging<Facts, Stage>): Testbed {
  const { rules, facts, notes, usualWorkers, takesParallelLogins, lulls, validTry, planChanges } = staging
  const fit = rules.fit(facts)
  let controls = 0
  const isThrottled = (it: unknown): boolean => it instanceof Throttled
  async function control(): Promise<string | undefined> {
    const once = (): Promise<unknown> => validTry(`control/${controls++}`).catch((error) => error)
    const problem = await outwaitThrottling(site, once, isThrottled)
    return problem === undefined ? undefined : messageOf(problem)
  }
  return {
    fit,
    notes,
    usualWorkers,
    takesParallelLogins,
    lulls,
    control,
    outline: async (plan) => outlineByFit(plan, fit, site.target.rules, planChanges),
    async attempt(job) {
      const once = (): ReturnType<typeof play> => play(site, staging, job)
      return (await outwaitThrottling(site, once, ({ failure }) => isThrottled(failure))).trial
    },
    crash: () => site.rp.crash,
    isRestartable: () => site.rp.restartable,
    recover: () => recover(site, control),
  }
}
