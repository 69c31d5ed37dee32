import { availableParallelism } from 'node:os'
import { firstOf } from '../../base/first-of.ts'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import type { StateFolder } from '../../mock-op/state/state-folder.ts'
import { scorePlan } from '../../reports/plan.ts'
import type { CaseResult, RuleResult, TargetResult, Verdict } from '../../reports/result.ts'
import { scoreOf } from '../../reports/score.ts'
import type { CatalogueEntry } from '../../suites/entries.ts'
import { selects } from '../../suites/entries.ts'
import type { ScorableTarget } from '../kinds/kind.ts'
import { withSite } from '../site/open-site.ts'
import { Secrets } from '../site/secrets.ts'
import type { Site } from '../site/site.ts'
import { assessed } from '../verdicts/causes.ts'
import { Scorecard } from '../verdicts/scorecard.ts'
import { Steadiness } from '../verdicts/steadiness.ts'
import type { Tally } from '../verdicts/tally.ts'
import { paceOf } from './pace.ts'
import { outlinePlan, type PlanOutline } from './plan.ts'
import type { RunSettings } from './run-settings.ts'
import { schedule } from './scheduler.ts'
import { anySelects, casesFor, ofShard, selectedCases } from './selection.ts'
import type { Testbed } from './testbed.ts'

const defaultWorkers = (): number => Math.min(availableParallelism() + 1, 6)

/** The run of one target. It can give a result at any moment, in which the unfinished cases are inconclusive. */
export class TargetRun {
  readonly #target: ScorableTarget
  readonly #settings: RunSettings
  readonly #scorecard: Scorecard
  readonly #secrets: Secrets
  readonly #steadiness: Steadiness
  readonly #driver: 'browser' | 'http'
  readonly #notes: string[] = []
  readonly #announced = new Map<CatalogueEntry, Verdict>()
  #browser?: string
  #error?: string
  #outline?: PlanOutline

  constructor(target: ScorableTarget, settings: RunSettings) {
    this.#target = target
    this.#settings = settings
    this.#secrets = new Secrets(target)
    this.#steadiness = new Steadiness(settings.confirm)
    this.#driver = target.fixedDriver ?? settings.driver ?? target.driver ?? 'browser'
    const circumstances = { profile: settings.profile, overrides: target.levels }
    const entries = ofShard(selectedCases(target, settings), settings)
    const tlsChecks = casesFor(target).filter(({ rule }) => rule.excusesSignature)
    this.#scorecard = new Scorecard({ entries, tlsChecks }, circumstances, (id) => settings.rerun(target.name, id))
    for (const { id: selector, reason } of target.skip)
      this.#scorecard.skip((id) => selects(selector, id), {
        reason: `Skipped by the config: ${reason}`,
        waivedBy: 'config',
      })
    this.#scorecard.skip((id) => anySelects(settings.skip, id), { reason: 'Left out by --skip.' })
  }

  async run(state: StateFolder): Promise<void> {
    const { seed, browser, headed, trace, signal, progress } = this.#settings
    if (this.#scorecard.entries.length === 0) return
    try {
      signal.throwIfAborted()
      progress.stage(this.#target.name, 'starting')
      const options = {
        state,
        seed,
        browser,
        headed,
        trace,
        signal,
        secrets: this.#secrets,
        steadiness: this.#steadiness,
        driver: this.#driver,
      }
      await withSite(this.#target, options, (site) => this.#score(site))
    } catch (error) {
      this.#error = error instanceof SetupError ? error.message : `The run stopped: ${messageOf(error)}`
    }
  }

  result(): TargetResult {
    const { name, issuer, declared } = this.#target
    const secrets = this.#secrets
    const redacted = ({ reason, evidence: { screenshot, trace, ...evidence }, ...rest }: CaseResult): CaseResult => ({
      ...rest,
      reason: secrets.redact(reason),
      evidence: { ...secrets.redactAll(evidence), screenshot, trace },
    })
    const unfinished = `Not run to its end. ${this.#error?.split('\n')[0] ?? 'The run did not get this far.'}`
    const rules = this.#scorecard
      .rules(unfinished)
      .map((rule): RuleResult => ({ ...rule, cases: rule.cases.map(redacted) }))
    const plain = {
      name,
      issuer,
      driver: this.#driver,
      browser: this.#browser,
      declared,
      notes: secrets.redactAll([...this.#notes, this.#steadiness.describe() ?? []].flat()),
      traits: this.#scorecard.traits,
      unsteady: this.#steadiness.isUnsteady || undefined,
      error: secrets.redactAll(this.#error),
      score: scoreOf(rules),
      rules,
    }
    const result = assessed(plain, this.#target.rules)
    const { plan } = this.#settings
    return { ...result, plan: plan && scorePlan(this.#outline ?? outlinePlan(plan), result) }
  }

  async #score(site: Site): Promise<void> {
    const { progress, repeat, seed, plan } = this.#settings
    const { name } = this.#target
    this.#browser = site.driver.browser
    progress.stage(name, 'calibrating')
    const testbed = await this.#target.calibrate(site, this.#settings)
    this.#outline = plan && (await testbed.outline?.(plan))
    this.#notes.push(...testbed.notes)
    const { steadiness, signal } = site
    const tallies = this.#scorecard.plan(testbed.fit, repeat, steadiness)
    const due = tallies.filter(({ wantsTry }) => wantsTry)
    const workers = await this.#workersFor(testbed, due.length)
    const countCases = (of: Tally[]): number => new Set(of.map(({ job }) => job.entry.id)).size
    progress.planned(name, countCases(due))
    let round = 1
    await schedule(tallies, {
      testbed,
      steadiness,
      workers,
      lulls: this.#givenWorkers ? undefined : testbed.lulls,
      signal,
      pace: paceOf(seed, signal),
      onRound: (again) =>
        progress.retrying(name, { round: ++round, cases: countCases(again), isUnsteady: steadiness.isUnsteady }),
      encores: () => this.#firstOfEachCause(),
      onTry: (tally) => {
        this.#scorecard.followUp(tally)
        this.#announce(tally.job.entry)
      },
    })
    for (const entry of this.#scorecard.entries) this.#announce(entry)
  }

  #firstOfEachCause(): Tally[] {
    return (this.result().causes ?? []).flatMap(({ cases }) => this.#scorecard.shownFor(firstOf(cases)) ?? [])
  }

  /** The most logins that the user wants open at once. */
  get #givenWorkers(): number | undefined {
    return this.#settings.workers ?? this.#target.workers
  }

  async #workersFor(testbed: Testbed, jobs: number): Promise<number> {
    const wanted = Math.min(this.#givenWorkers ?? testbed.usualWorkers ?? defaultWorkers(), Math.max(jobs, 1))
    if (wanted > 1 && testbed.whyOneAtATime) {
      this.#notes.push(`${testbed.whyOneAtATime}, so the cases ran one at a time.`)
      return 1
    }
    if (wanted === 1 || (await testbed.takesParallelLogins?.()) !== false) return wanted
    this.#notes.push('Two logins at once failed twice in a row, so the cases ran one at a time.')
    if ((await testbed.control()) !== undefined) await testbed.recover()
    return 1
  }

  #announce(entry: CatalogueEntry): void {
    const result = this.#scorecard.finished(entry)
    if (!result || this.#announced.get(entry) === result.verdict) return
    this.#announced.set(entry, result.verdict)
    this.#settings.progress.finished(this.#target.name, result)
  }
}
