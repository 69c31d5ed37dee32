import { SetupError } from '../mock-op/setup-error.ts'
import { isExclusive } from '../suites/attempts.ts'
import type { Job, Testbed, Trial } from './testbed.ts'
import type { Findings } from './verdict.ts'

type Control = Findings['control']
type Tried = { job: Job; trial: Trial }

export interface Schedule {
  testbed: Testbed
  workers: number
  signal: AbortSignal
  /** Called once for each job that ran, when all of its proofs are in. */
  settle(job: Job, trial: Trial, control: Control): void
}

/**
 * How many refusals one control vouches for. The first gets its own, which shows up an RP that locks itself after
 * a bad token even if it soon recovers.
 */
const BATCH_SIZES = [1, 8, 32]

const needsControl = ({ observation }: Trial): boolean =>
  !('skip' in observation) && observation.observed !== 'accepted'

/** Runs jobs in batches, each followed by a control. When a control fails, it finds the case that is to blame. */
class Scheduler {
  readonly #schedule: Schedule
  #goodBatches = 0

  constructor(schedule: Schedule) {
    this.#schedule = schedule
  }

  async run(jobs: Job[]): Promise<void> {
    const queue = jobs.filter(({ entry }) => !isExclusive(entry.testCase))
    while (queue.length > 0) await this.#vouchFor(await this.#runBatch(queue))
    for (const job of jobs.filter(({ entry }) => isExclusive(entry.testCase)))
      await this.#vouchFor(await this.#try(job))
  }

  /** Returns the trial if it still needs a control. An acceptance needs none, and no later trial can undo it. */
  async #try(job: Job): Promise<Tried[]> {
    const { testbed, signal, settle } = this.#schedule
    signal.throwIfAborted()
    const trial = await testbed.attempt(job)
    signal.throwIfAborted()
    if (needsControl(trial)) return [{ job, trial }]
    settle(job, trial, undefined)
    return []
  }

  async #runBatch(queue: Job[]): Promise<Tried[]> {
    let refusalsLeft = BATCH_SIZES[this.#goodBatches] ?? (BATCH_SIZES.at(-1) as number)
    const waiting: Tried[] = []
    const work = async (): Promise<void> => {
      while (refusalsLeft > 0 && queue.length > 0 && !waiting.some(({ trial }) => trial.troubled)) {
        const job = queue.shift() as Job
        if (job.entry.testCase.expected === 'rejected') refusalsLeft--
        waiting.push(...(await this.#try(job)))
      }
    }
    const outcomes = await Promise.allSettled(Array.from({ length: this.#schedule.workers }, work))
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
    return waiting
  }

  /** Settles the trials, and returns whether the RP came through them in good order. */
  async #vouchFor(waiting: Tried[]): Promise<boolean> {
    const { testbed, signal, settle } = this.#schedule
    if (waiting.length === 0 && !testbed.crash()) return true
    const problem = testbed.crash() ?? (await testbed.control())
    signal.throwIfAborted()
    if (problem === undefined) {
      if (waiting.some(({ job }) => job.entry.testCase.expected === 'rejected')) this.#goodBatches++
      for (const { job, trial } of waiting) settle(job, trial, { passed: true })
      return !waiting.some(({ trial }) => trial.troubled)
    }
    this.#goodBatches = 0
    const crash = testbed.crash()
    const failed = {
      passed: false,
      detail: `A valid login no longer worked afterwards, so the refusal proves nothing. ${crash ?? problem}`,
    }
    const recovered = await testbed.recover()
    signal.throwIfAborted()
    if (recovered && waiting.length > 1) await this.#findCulprit(waiting, failed, crash !== undefined)
    else for (const { job, trial } of waiting) settle(job, trial, failed)
    if (recovered) return false
    const advice = testbed.facts.restartable
      ? 'even after a restart'
      : 'and with no "start" in the config it cannot be restarted'
    throw new SetupError(`The RP stopped taking valid logins, ${advice}. ${crash ?? problem}`)
  }

  /** Runs each job again, alone. If none does the harm again, those that saw it stay in doubt. */
  async #findCulprit(waiting: Tried[], failed: Control, crashed: boolean): Promise<void> {
    const { settle } = this.#schedule
    const witnesses = waiting.filter(({ trial }) => trial.troubled)
    const inDoubt = witnesses.length === 0 && crashed ? waiting : witnesses
    const held: [Job, Trial, Control][] = []
    const alone = new Scheduler({
      ...this.#schedule,
      settle: (...outcome) =>
        needsControl(outcome[1]) && inDoubt.some(({ job }) => job === outcome[0])
          ? held.push(outcome)
          : settle(...outcome),
    })
    let found = false
    for (const { job } of waiting) found = !(await alone.#vouchFor(await alone.#try(job))) || found
    for (const [job, trial, control] of held) settle(job, trial, found ? control : failed)
  }
}

export const schedule = (jobs: Job[], options: Schedule): Promise<void> => new Scheduler(options).run(jobs)
