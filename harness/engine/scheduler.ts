import { SetupError } from '../../base/setup-error.ts'
import type { Lulls } from '../drivers/lulls.ts'
import type { Steadiness } from '../verdicts/steadiness.ts'
import type { Tally, Try } from '../verdicts/tally.ts'
import type { Proof } from '../verdicts/verdict.ts'
import { Company, withOwnLog } from './company.ts'
import type { Pace } from './pace.ts'
import { inPool, type Work } from './pool.ts'
import type { Testbed, Trial } from './testbed.ts'

type Tried = { tally: Tally; trial: Trial }
type Settle = (tally: Tally, tried: Try) => void

export interface Schedule {
  testbed: Testbed
  steadiness: Steadiness
  workers: number
  /** Present when more than `workers` logins may be open, as long as the rest only wait. */
  lulls?: Lulls
  pace: Pace
  signal: AbortSignal
  /** Called as each round after the first begins, with the jobs that it tries again. */
  onRound?(tallies: Tally[]): void
  /** Asked once, at the end: the jobs whose evidence should have the target's log. */
  encores?(): Tally[]
  /** Called once for each try, when its control is in. */
  onTry?(tally: Tally): void
}

/**
 * How many refusals one control vouches for. The first gets its own, which shows up an RP that locks itself after
 * a bad token even if it soon recovers.
 */
const BATCH_SIZES = [1, 8, 32]
/** The least time between two tries of a job. */
const APART_MS = 300
/** The pauses after which a control that failed is tried again, before the RP is restarted. */
const CONTROL_PAUSES_MS = [0, 50, 250, 1000]
/** A control runs alone. To show what load does, a valid login also runs after so many tries with no acceptance. */
const WITNESS_EVERY = 8

/** For the last lines of the login before to arrive. */
const LOG_LAG_MS = 50

const IF_SLOW = 'If it is only slow to show a session, raise "timeouts.settle".'

const isAcceptance = ({ observation }: Trial): boolean =>
  'observed' in observation && observation.observed === 'accepted'

const needsControl = ({ observation }: Trial): boolean =>
  !('skip' in observation) && observation.observed !== 'accepted' && !observation.controlled

const hasDefect = ({ job }: Tally): boolean => job.entry.testCase.expected === 'rejected'

const runsAlone = ({ job }: Tally): boolean => job.attempt.isExclusive === true

/** Those that may share a start of the target: with the same documents, or else of the same rule. */
function bySetting(tallies: Tally[]): Tally[][] {
  const groups = new Map<unknown, Tally[]>()
  for (const tally of tallies) {
    const { attempt, entry } = tally.job
    const setting = attempt.fault.discovery ?? entry.rule
    groups.set(setting, [...(groups.get(setting) ?? []), tally])
  }
  return [...groups.values()]
}

const spoiled = (problem: string): Proof => ({
  passed: false,
  detail: `A valid login no longer worked afterwards, so the refusal proves nothing. ${problem}`,
})

/** Tries jobs in rounds until none wants another try. A round runs in batches, each followed by a control. */
class Scheduler {
  readonly #schedule: Schedule
  #goodBatches = 0
  #sinceAcceptance = 0
  /** The last try can be confirmed the cheap way, so a valid login of that kind speaks for it. */
  #wasCheapEnough = false
  readonly #company = new Company()
  /** Those whose last try lost its log, since other logins wrote to it too. */
  readonly #withoutLog = new Set<Tally>()

  constructor(schedule: Schedule) {
    this.#schedule = schedule
  }

  async run(tallies: Tally[]): Promise<void> {
    await this.#runRounds(tallies)
    if (this.#withoutLog.size === 0) return
    let mayStillWrite = true
    for (const tally of this.#schedule.encores?.() ?? []) {
      if (!this.#withoutLog.has(tally)) continue
      if (mayStillWrite) await this.#schedule.pace.wait(LOG_LAG_MS)
      await this.#runAlone(tally)
      const { trial, control } = tally.shown ?? {}
      mayStillWrite = control !== undefined || trial?.evidence.log.length !== 0
    }
    // An encore may have gone the other way.
    await this.#runRounds(tallies)
  }

  async #runRounds(tallies: Tally[]): Promise<void> {
    const { pace, onRound } = this.#schedule
    for (;;) {
      await this.#testSteadiness(tallies.filter((tally) => tally.awaitsSteadiness))
      const due = tallies.filter((tally) => tally.wantsTry)
      if (due.length === 0) return
      const together = due.filter((tally) => !runsAlone(tally))
      const round = together.length > 0 ? together : due
      const again = round.filter(({ tries }) => tries > 0)
      if (again.length > 0) onRound?.(again)
      // In a fixed order, a target that fails every seventh login could fail the same case in each round.
      if (together.length > 0) await this.#runTogether(again.length > 0 ? pace.shuffled(round) : round)
      else await this.#runInTurn(round)
    }
  }

  #settle: Settle = (tally, tried) => {
    tally.add(tried)
    this.#schedule.onTry?.(tally)
  }

  get #workers(): number {
    const { steadiness, workers } = this.#schedule
    return steadiness.isOverloaded ? 1 : workers
  }

  #inParallel(next: () => Work | undefined): Promise<void> {
    const { steadiness, lulls } = this.#schedule
    return inPool(next, this.#workers, steadiness.isUnsteady || this.#workers === 1 ? undefined : lulls)
  }

  /** A short run meets too few valid logins of its own to show an unsteady target. */
  #testSteadiness(tallies: Tally[]): Promise<void> {
    return this.#inParallel(() => {
      const waiting = tallies.filter((tally) => tally.awaitsSteadiness)
      return waiting.length > 0 ? () => this.#validLogin(waiting.every(({ route }) => route !== undefined)) : undefined
    })
  }

  /** Returns what went wrong, or nothing. */
  async #validLogin(isCheap = false): Promise<string | undefined> {
    const { testbed, steadiness, signal } = this.#schedule
    const problem = testbed.crash() ?? (await this.#company.during(() => testbed.control({ isCheap }))).outcome
    signal.throwIfAborted()
    if (problem === undefined) steadiness.noteWorked(isCheap)
    else steadiness.noteUnsteady(`A valid login failed. ${problem}`)
    return problem
  }

  /** One valid login for each way in which the trials were made. */
  async #control(waiting: Tried[]): Promise<string | undefined> {
    const cheap = waiting.filter(({ trial }) => trial.isCheap).length
    const problem = cheap > 0 ? await this.#validLogin(true) : undefined
    return problem ?? (cheap > 0 && cheap === waiting.length ? undefined : this.#validLogin())
  }

  async #runTogether(queue: Tally[]): Promise<void> {
    const { steadiness, pace } = this.#schedule
    while (queue.length > 0) {
      // A lone case has no order to shuffle, and would keep step with a target that fails in a rhythm.
      if (steadiness.isUnsteady && pace.toss()) await this.#validLogin()
      await this.#vouchFor(await this.#runBatch(queue))
    }
  }

  /**
   * For the jobs that run alone. Each restarts the target, and so would a control after each, so they share one. A try
   * that was its own control is repeated while its start still stands.
   */
  async #runInTurn(tallies: Tally[]): Promise<void> {
    const { testbed } = this.#schedule
    const waiting: Tried[] = []
    for (const group of bySetting(tallies)) {
      for (let due = group; due.length > 0; ) {
        for (const tally of due) {
          waiting.push(...(await this.#try(tally)))
          const isUrgent = !testbed.isRestartable() || testbed.crash() || waiting.some(({ trial }) => trial.troubled)
          if (isUrgent) await this.#vouchFor(waiting.splice(0))
        }
        due = due.filter((tally) => tally.wantsTry && tally.wasOwnControl && !waiting.some((it) => it.tally === tally))
      }
    }
    await this.#vouchFor(waiting)
  }

  async #runAlone(tally: Tally, settle = this.#settle): Promise<boolean> {
    return this.#vouchFor(await this.#try(tally, settle), settle)
  }

  /** Returns the trial if it still needs a control. */
  async #try(tally: Tally, settle = this.#settle): Promise<Tried[]> {
    const { testbed, pace, signal } = this.#schedule
    const early = tally.endedAt + APART_MS - pace.now()
    if (early > 0) await pace.wait(early)
    signal.throwIfAborted()
    const { job, tries } = tally
    // Each try is another person's, so that none finds what an earlier one left in the RP's user table.
    const attempt = tries === 0 ? job : { ...job, label: `${job.label}/${tries}` }
    const { outcome, wasAlone } = await this.#company.during(() => testbed.attempt(attempt, tally.route))
    signal.throwIfAborted()
    const trial = withOwnLog(outcome, wasAlone)
    if (trial.evidence.log.length < outcome.evidence.log.length) this.#withoutLog.add(tally)
    else this.#withoutLog.delete(tally)
    tally.endedAt = pace.now()
    this.#sinceAcceptance = isAcceptance(trial) ? 0 : this.#sinceAcceptance + 1
    this.#wasCheapEnough = trial.route !== undefined && !this.#schedule.steadiness.isUnsteady
    if (needsControl(trial)) return [{ tally, trial }]
    settle(tally, { trial, control: 'controlled' in trial.observation ? { passed: true } : undefined })
    return []
  }

  /** Each defect that is accepted lets one more be under way, so a target that refuses none is soon tried in parallel. */
  async #runBatch(queue: Tally[]): Promise<Tried[]> {
    const size = BATCH_SIZES[Math.min(this.#goodBatches, BATCH_SIZES.length - 1)] ?? 1
    const hasWitnesses = this.#workers > 1 && this.#schedule.steadiness.confirm > 1
    const waiting: Tried[] = []
    const defects = { underWay: 0, refused: 0, accepted: 0 }
    const tryDefect = async (tally: Tally): Promise<void> => {
      defects.underWay++
      const tried = await this.#try(tally)
      defects.underWay--
      defects.refused += tried.length
      if (tally.wasAccepted) defects.accepted++
      waiting.push(...tried)
    }
    await this.#inParallel(() => {
      const isFull = defects.refused >= size || defects.refused + defects.underWay >= size + defects.accepted
      if (isFull || waiting.some(({ trial }) => trial.troubled)) return undefined
      if (hasWitnesses && this.#sinceAcceptance >= WITNESS_EVERY && queue.length > 0) {
        this.#sinceAcceptance = 0
        return () => this.#validLogin(this.#wasCheapEnough)
      }
      const tally = queue.shift()
      return (
        tally && (hasDefect(tally) ? () => tryDefect(tally) : async () => waiting.push(...(await this.#try(tally))))
      )
    })
    return waiting
  }

  /** Settles the trials, and returns whether the RP came through them in good order. */
  async #vouchFor(waiting: Tried[], settle = this.#settle): Promise<boolean> {
    const { testbed } = this.#schedule
    if (waiting.length === 0 && !testbed.crash()) return true
    const problem = await this.#control(waiting)
    if (problem === undefined) {
      if (waiting.some(({ tally }) => hasDefect(tally))) this.#goodBatches++
      for (const { tally, trial } of waiting) settle(tally, { trial, control: { passed: true } })
      return !waiting.some(({ trial }) => trial.troubled)
    }
    this.#goodBatches = 0
    if (await this.#recoversByItself())
      for (const { tally, trial } of waiting) settle(tally, { trial, control: spoiled(problem) })
    else await this.#restartAndBlame(waiting, problem, settle)
    return false
  }

  async #recoversByItself(): Promise<boolean> {
    const { testbed, pace, signal } = this.#schedule
    for (const ms of CONTROL_PAUSES_MS) {
      if (testbed.crash()) return false
      await pace.wait(ms)
      const problem = await testbed.control()
      signal.throwIfAborted()
      if (problem === undefined) return true
    }
    return false
  }

  async #restartAndBlame(waiting: Tried[], problem: string, settle: Settle): Promise<void> {
    const { testbed, signal } = this.#schedule
    const crash = testbed.crash()
    const control = spoiled(crash ?? problem)
    const recovered = (await testbed.recover()) || (await this.#recoversByItself())
    signal.throwIfAborted()
    if (recovered && waiting.length > 1) return this.#findCulprit(waiting, control, crash !== undefined)
    for (const { tally, trial } of waiting) {
      tally.giveUp()
      settle(tally, { trial, control })
    }
    if (recovered) return
    const advice = testbed.isRestartable()
      ? 'even after a restart'
      : 'and with no "start" in the config it cannot be restarted'
    throw new SetupError(`The RP stopped taking valid logins, ${advice}. ${crash ?? `${problem} ${IF_SLOW}`}`)
  }

  /** Runs each job again, alone. If none does the harm again, those that saw it stay in doubt. */
  async #findCulprit(waiting: Tried[], failed: Proof, crashed: boolean): Promise<void> {
    const witnesses = waiting.filter(({ trial }) => trial.troubled)
    const inDoubt = (witnesses.length === 0 && crashed ? waiting : witnesses).map(({ tally }) => tally)
    const held: [Tally, Try][] = []
    const settle: Settle = (tally, tried) =>
      needsControl(tried.trial) && inDoubt.includes(tally) ? held.push([tally, tried]) : this.#settle(tally, tried)
    let found = false
    for (const { tally } of waiting) found = !(await this.#runAlone(tally, settle)) || found
    for (const [tally, tried] of held) {
      if (!found) tally.giveUp()
      this.#settle(tally, found ? tried : { ...tried, control: failed })
    }
  }
}

export const schedule = (tallies: Tally[], options: Schedule): Promise<void> => new Scheduler(options).run(tallies)
