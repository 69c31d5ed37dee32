import { type CaseResult, isFinding, type Level, type RuleResult, type Verdict } from '../../reports/result.ts'
import { countVerdicts, summarise } from '../../reports/score.ts'
import type { CatalogueEntry } from '../../suites/entries.ts'
import { type Circumstances, levelOf } from '../../suites/kit/levels.ts'
import type { Twin } from '../../suites/kit/rule.ts'
import type { Fit } from '../../suites/kit/rule-kind.ts'
import type { Trait } from '../../suites/kit/traits.ts'
import type { Job } from '../engine/testbed.ts'
import { noEvidence } from './evidence.ts'
import { type Excuse, excuseOf, tlsTraits } from './signature-excuse.ts'
import type { Steadiness } from './steadiness.ts'
import { Tally } from './tally.ts'
import { twinProof, twinTally } from './twins.ts'
import { judge } from './verdict.ts'

/** Within a case, a proven finding outweighs a doubt, and either outweighs a pass. */
const WEIGHTIEST_FIRST: Verdict[] = ['fail', 'warn', 'note', 'inconclusive', 'pass', 'skip']

const weightier = (a: CaseResult, b: CaseResult): CaseResult =>
  WEIGHTIEST_FIRST.indexOf(a.verdict) <= WEIGHTIEST_FIRST.indexOf(b.verdict) ? a : b

const OFFER_SKIP = 'If the app can never show this, list the case under "skip" in the config, with a reason.'

type Skip = Pick<CaseResult, 'reason' | 'waivedBy'>

/** Turns the tries of one target into the results of its cases and rules, as they stand at any moment. */
export class Scorecard {
  readonly entries: CatalogueEntry[]
  /** The cases that decide the level of a signature finding. Those that were not selected run only for such a finding. */
  readonly #tlsChecks: CatalogueEntry[]
  readonly #skipped = new Map<CatalogueEntry, Skip>()
  /** For each attempt of a case, the tally of each repeat. */
  readonly #tallies = new Map<CatalogueEntry, Tally[][]>()
  readonly #rerun: (id: string) => string
  #circumstances: Circumstances
  #fit?: Fit

  constructor(
    { entries, tlsChecks = [] }: { entries: CatalogueEntry[]; tlsChecks?: CatalogueEntry[] },
    circumstances: Circumstances,
    rerun: (id: string) => string,
  ) {
    this.entries = entries
    this.#tlsChecks = tlsChecks.map((check) => entries.find(({ id }) => id === check.id) ?? check)
    this.#circumstances = circumstances
    this.#rerun = rerun
  }

  skip(isLeftOut: (id: string) => boolean, skip: Skip): void {
    for (const entry of [...this.entries, ...this.#tlsChecks]) if (isLeftOut(entry.id)) this.#skipped.set(entry, skip)
  }

  /** Skips what does not apply to this target, and returns the tallies of the rest, in the order to run them. */
  plan(fit: Fit, repeat: number, steadiness: Steadiness): Tally[] {
    this.#fit = fit
    this.#circumstances = { ...this.#circumstances, traits: fit.traits }
    const rounds = Array.from({ length: repeat }, (_, round) => round)
    const twins = new Map<Twin, Tally>()
    const selected = new Set(this.entries)
    for (const entry of new Set([...selected, ...this.#tlsChecks])) {
      const reason = fit.whyNot(entry)
      if (reason && !this.#skipped.has(entry))
        this.#skipped.set(entry, { reason, waivedBy: fit.isAllowed(entry) ? 'spec' : undefined })
      if (this.#skipped.has(entry)) continue
      const tallies = fit.attemptsOf(entry).map((attempt, index) => {
        const jobOf = (round: number): Job => ({ entry, attempt, label: `${entry.id}/${index}/${round}` })
        if (attempt.twin && !twins.has(attempt.twin))
          twins.set(attempt.twin, twinTally(entry, attempt.twin, attempt, steadiness))
        const twin = attempt.twin && twins.get(attempt.twin)
        if (!selected.has(entry)) return [new Tally(jobOf(0), steadiness, { dormant: true })]
        const original = new Tally(jobOf(0), steadiness, { twin })
        return rounds.map((round) => (round === 0 ? original : new Tally(jobOf(round), steadiness, { twin, original })))
      })
      this.#tallies.set(entry, tallies)
    }
    const attempts = [...this.#tallies.values()].flat()
    return [...rounds.flatMap((round) => attempts.flatMap((repeats) => repeats[round] ?? [])), ...twins.values()]
  }

  /** Those of the target, and what its TLS cases have shown, selected or not. */
  get traits(): Trait[] | undefined {
    const checks = this.#tlsChecks.map((check) => this.#caseResult(check, ''))
    return this.#fit && [...this.#fit.traits, ...tlsTraits(checks)]
  }

  /** The tally whose try the result of that case shows. */
  shownFor(id: string): Tally | undefined {
    const entry = this.entries.find((it) => it.id === id)
    const verdict = entry && this.#caseResult(entry, '').verdict
    return entry && this.#talliesOf([entry]).find((tally) => this.#judged(tally, '').verdict === verdict)
  }

  /** After each try. */
  followUp(tally: Tally): void {
    if (this.#needsExcuse(tally)) for (const check of this.#talliesOf(this.#tlsChecks)) check.wake()
  }

  /** The result of a case that ran, and that waits for no more tries. */
  finished(entry: CatalogueEntry): CaseResult | undefined {
    const own = this.#talliesOf([entry])
    if (own.length === 0 || own.some(({ isOpen }) => isOpen) || !this.entries.includes(entry)) return undefined
    const awaitsTls =
      own.some((it) => this.#needsExcuse(it)) && this.#talliesOf(this.#tlsChecks).some((it) => it.isOpen)
    return awaitsTls ? undefined : this.#caseResult(entry, '')
  }

  /** `unfinished` is the reason for the cases that have not run to their end. */
  rules(unfinished: string): RuleResult[] {
    const { entries } = this
    return [...new Set(entries.map(({ rule }) => rule))].map((rule) => {
      const cases = entries.filter((entry) => entry.rule === rule).map((entry) => this.#caseResult(entry, unfinished))
      const { id, title, finding, spec, risk, fix, note } = rule
      return { id, title, finding, ...summarise(cases), spec: spec.url, specLabel: spec.label, risk, fix, note, cases }
    })
  }

  #caseResult(entry: CatalogueEntry, unfinished: string): CaseResult {
    const skipped = this.#skipped.get(entry)
    if (skipped) return { ...this.#blank(entry, 'skip', skipped.reason), waivedBy: skipped.waivedBy }
    const attempts = this.#tallies.get(entry)?.map((repeats) => this.#overRepeats(repeats, unfinished))
    const result = attempts?.reduce(weightier) ?? this.#blank(entry, 'inconclusive', unfinished)
    const untried = result.verdict === 'pass' && attempts?.find(({ verdict }) => verdict === 'skip')
    return untried
      ? { ...result, reason: `${result.reason} One form of the case is left open. ${untried.reason}` }
      : result
  }

  #overRepeats(repeats: Tally[], unfinished: string): CaseResult {
    const results = repeats.map((tally) => this.#judged(tally, unfinished))
    const result = { ...results.reduce(weightier), tries: repeats.reduce((sum, { tries }) => sum + tries, 0) }
    const verdicts = results.filter((_, index) => !repeats[index]?.isOpen).map(({ verdict }) => verdict)
    if (new Set(verdicts).size < 2) return repeats.some((it) => it.wentBothWays) ? { ...result, flaky: true } : result
    const counts = countVerdicts(verdicts.map((verdict) => ({ verdict }))).map(
      ([verdict, count]) => `${count} ${verdict}`,
    )
    return { ...result, flaky: true, reason: `Flaky: its repeats ended as ${counts.join(', ')}. ${result.reason}` }
  }

  #judged(tally: Tally, unfinished: string): CaseResult {
    const { job, shown, isOpen, confirmation, ms } = tally
    const { entry, attempt } = job
    if (isOpen || !shown) return this.#blank(entry, 'inconclusive', unfinished)
    const { trial, control } = shown
    const { observation, delivered, evidence } = trial
    if ('skip' in observation) return { ...this.#blank(entry, 'skip', observation.skip), ms }
    const { expected } = entry.testCase
    const excuse = this.#excuseFor(tally, unfinished)
    const level = this.#level(entry, attempt.frontChannel || excuse?.isLost)
    const twin =
      observation.observed === 'rejected' && attempt.twin && tally.twin
        ? twinProof(attempt.twin, tally.twin)
        : undefined
    const { observed, verdict, reason } = judge({
      expected,
      level,
      ...observation,
      calibrated: true,
      delivered,
      control,
      confirmation,
      twin,
    })
    const mayBeForGood =
      verdict === 'inconclusive' && !trial.troubled && control?.passed !== false && !tally.wentBothWays
    const remark =
      verdict === 'pass' ? this.#fit?.caveatOf(entry) : isFinding(verdict) ? excuse?.remark : mayBeForGood && OFFER_SKIP
    const where = verdict !== 'pass' && attempt.label ? `${attempt.label}: ` : ''
    const proofs = {
      calibration: true,
      delivery: delivered,
      control: control?.passed,
      confirmation: observation.certain || observation.observed === 'none' ? undefined : confirmation.passed,
      twin: twin?.passed,
    }
    return {
      ...this.#blank(entry, verdict, `${where}${reason}${remark ? ` ${remark}` : ''}`),
      level,
      observed,
      ...(isFinding(verdict) && { viaBrowser: attempt.frontChannel || undefined, answerOnly: observation.answerOnly }),
      ms,
      evidence: { proofs, ...evidence },
    }
  }

  #talliesOf(entries: CatalogueEntry[]): Tally[] {
    return entries.flatMap((entry) => this.#tallies.get(entry)?.flat() ?? [])
  }

  #isExcusable({ entry, attempt }: Job): boolean {
    return (
      !attempt.frontChannel && entry.testCase.expected === 'rejected' && this.#level(entry, true) !== this.#level(entry)
    )
  }

  #needsExcuse({ job, wasAccepted }: Tally): boolean {
    return wasAccepted && this.#isExcusable(job)
  }

  #excuseFor(tally: Tally, unfinished: string): Excuse | undefined {
    if (!this.#fit || !this.#isExcusable(tally.job)) return undefined
    const checks = tally.wasAccepted ? this.#tlsChecks.map((check) => this.#caseResult(check, unfinished)) : []
    return excuseOf(this.#fit.traits, this.#circumstances.profile, checks)
  }

  #level({ rule, name }: CatalogueEntry, unexcused = false): Level {
    return levelOf(rule, { ...this.#circumstances, unexcused }, name)
  }

  #blank(entry: CatalogueEntry, verdict: Verdict, reason: string): CaseResult {
    const { id, testCase } = entry
    const { description, expected, spec } = testCase
    return {
      id,
      description,
      level: this.#level(entry),
      ...(spec && { spec: spec.url, specLabel: spec.label }),
      expected,
      observed: 'none',
      verdict,
      reason,
      ms: 0,
      tries: 0,
      rerun: this.#rerun(id),
      evidence: noEvidence(),
    }
  }
}
