import type { CaseResult, Level, RuleResult, Verdict } from '../reports/result.ts'
import { summarise } from '../reports/score.ts'
import { attemptsOf, whyNotApplicable } from '../suites/attempts.ts'
import type { CatalogueEntry } from '../suites/catalogue.ts'
import { type Circumstances, levelOf } from '../suites/levels.ts'
import type { RpFacts } from '../suites/stage.ts'
import { noEvidence } from './evidence.ts'
import type { Job, Trial } from './testbed.ts'
import { type Findings, judge } from './verdict.ts'

/** Within a case, a proven finding outweighs a doubt, and either outweighs a pass. */
const WEIGHTIEST_FIRST: Verdict[] = ['fail', 'warn', 'note', 'inconclusive', 'pass', 'skip']

const weightier = (a: CaseResult | undefined, b: CaseResult): CaseResult =>
  a && WEIGHTIEST_FIRST.indexOf(a.verdict) <= WEIGHTIEST_FIRST.indexOf(b.verdict) ? a : b

interface Tally {
  jobsLeft: number
  weightiest?: CaseResult
  /** The verdicts of each repeat, by attempt. */
  verdicts: Map<string | undefined, Verdict[]>
}

/** Gathers the trials of one target into the results of its cases and rules. */
export class Scorecard {
  readonly #tallies = new Map<CatalogueEntry, Tally>()
  readonly #rerun: (id: string) => string
  #circumstances: Circumstances
  #facts?: RpFacts

  constructor(entries: CatalogueEntry[], circumstances: Circumstances, rerun: (id: string) => string) {
    for (const entry of entries) this.#tallies.set(entry, { jobsLeft: 1, verdicts: new Map() })
    this.#circumstances = circumstances
    this.#rerun = rerun
  }

  get entries(): CatalogueEntry[] {
    return [...this.#tallies.keys()]
  }

  skip(entry: CatalogueEntry, reason: string): void {
    this.#tallies.set(entry, { jobsLeft: 0, verdicts: new Map(), weightiest: this.#blank(entry, 'skip', reason) })
  }

  /** Skips what does not apply to this RP, and returns the jobs for the rest. */
  plan(facts: RpFacts, repeat: number): Job[] {
    this.#facts = facts
    this.#circumstances = { ...this.#circumstances, publicClient: facts.clientAuth === 'none' }
    const once = [...this.#tallies].flatMap(([entry, tally]) => {
      if (tally.jobsLeft === 0) return []
      const reason = whyNotApplicable(entry.rule, entry.testCase, facts)
      if (reason) this.skip(entry, reason)
      const attempts = reason ? [] : attemptsOf(entry.testCase, facts)
      tally.jobsLeft = attempts.length * repeat
      return attempts.map((attempt, index) => ({ entry, attempt, label: `${entry.id}/${index}` }))
    })
    return Array.from({ length: repeat }, (_, round) =>
      once.map((job) => ({ ...job, label: `${job.label}/${round}` })),
    ).flat()
  }

  /** Returns the result of the case once this was its last job. */
  record(job: Job, trial: Trial, control: Findings['control']): CaseResult | undefined {
    const tally = this.#tallies.get(job.entry) as Tally
    const result = this.#judged(job, trial, control)
    tally.weightiest = weightier(tally.weightiest, result)
    tally.verdicts.set(job.attempt.label, [...(tally.verdicts.get(job.attempt.label) ?? []), result.verdict])
    return --tally.jobsLeft === 0 ? this.#caseResult(job.entry, '') : undefined
  }

  /** `unfinished` is the reason for the cases that have not run to their end. */
  rules(unfinished: string): RuleResult[] {
    const { entries } = this
    return [...new Set(entries.map(({ rule }) => rule))].map((rule) => {
      const cases = entries.filter((entry) => entry.rule === rule).map((entry) => this.#caseResult(entry, unfinished))
      const { id, title, spec, risk, fix, note } = rule
      return { id, title, ...summarise(cases), spec: spec.url, specLabel: spec.label, risk, fix, note, cases }
    })
  }

  #caseResult(entry: CatalogueEntry, unfinished: string): CaseResult {
    const { jobsLeft, weightiest, verdicts } = this.#tallies.get(entry) as Tally
    const result =
      jobsLeft > 0 || !weightiest ? weightier(weightiest, this.#blank(entry, 'inconclusive', unfinished)) : weightiest
    const mixed = [...verdicts.values()].find((repeats) => new Set(repeats).size > 1)
    if (!mixed) return result
    const passes = mixed.filter((verdict) => verdict === 'pass').length
    return { ...result, flaky: true, reason: `Flaky: it passed ${passes} of ${mixed.length} times. ${result.reason}` }
  }

  #judged(
    { entry, attempt }: Job,
    { observation, delivered, ms, evidence }: Trial,
    control: Findings['control'],
  ): CaseResult {
    if ('skip' in observation) return { ...this.#blank(entry, 'skip', observation.skip), ms }
    const { expected, caveat } = entry.testCase
    const level = this.#level(entry, attempt.frontChannel)
    const { observed, verdict, reason } = judge({
      expected,
      level,
      ...observation,
      calibrated: true,
      delivered,
      control,
    })
    const unproven = verdict === 'pass' && this.#facts ? caveat?.(this.#facts) : undefined
    const where = verdict !== 'pass' && attempt.label ? `${attempt.label}: ` : ''
    return {
      ...this.#blank(entry, verdict, `${where}${reason}${unproven ? ` ${unproven}` : ''}`),
      level,
      observed,
      ms,
      evidence: { proofs: { calibration: true, delivery: delivered, control: control?.passed }, ...evidence },
    }
  }

  #level({ rule, name }: CatalogueEntry, frontChannel = false): Level {
    return levelOf(rule, { ...this.#circumstances, frontChannel }, name)
  }

  #blank(entry: CatalogueEntry, verdict: Verdict, reason: string): CaseResult {
    const { id, testCase } = entry
    const { description, expected } = testCase
    return {
      id,
      description,
      level: this.#level(entry),
      expected,
      observed: 'none',
      verdict,
      reason,
      ms: 0,
      rerun: this.#rerun(id),
      evidence: noEvidence(),
    }
  }
}
