import { availableParallelism } from 'node:os'
import { messageOf, SetupError } from '../mock-op/setup-error.ts'
import type { StateFolder } from '../mock-op/state-folder.ts'
import type { CaseResult, RuleResult, TargetResult } from '../reports/result.ts'
import { scoreOf } from '../reports/score.ts'
import type { Target } from './config/target.ts'
import type { RunSettings } from './run-settings.ts'
import { schedule } from './scheduler.ts'
import { Scorecard } from './scorecard.ts'
import { Secrets } from './secrets.ts'
import { anySelects, ofShard, selectedCases } from './selection.ts'
import { calibrate } from './web/calibration.ts'
import { describeFacts } from './web/facts.ts'
import { withSite } from './web/open-site.ts'
import { takesParallelLogins } from './web/parallel-probe.ts'
import type { Site } from './web/site.ts'
import { WebTestbed } from './web/web-testbed.ts'

const defaultWorkers = (): number => Math.min(availableParallelism() + 1, 6)

/** The run of one target. It can give a result at any moment, in which the unfinished cases are inconclusive. */
export class TargetRun {
  readonly #target: Target
  readonly #settings: RunSettings
  readonly #scorecard: Scorecard
  readonly #secrets: Secrets
  readonly #driver: 'browser' | 'http'
  readonly #notes: string[] = []
  #browser?: string
  #error?: string

  constructor(target: Target, settings: RunSettings) {
    this.#target = target
    this.#settings = settings
    this.#secrets = new Secrets(target)
    this.#driver = target.transport ? 'http' : (settings.driver ?? target.driver ?? 'browser')
    const circumstances = { profile: settings.profile, overrides: target.levels }
    this.#scorecard = new Scorecard(ofShard(selectedCases(target, settings), settings), circumstances, (id) =>
      settings.rerun(target.name, id),
    )
    for (const entry of this.#scorecard.entries)
      if (anySelects(settings.skip, entry.id)) this.#scorecard.skip(entry, 'Left out by --skip.')
  }

  async run(state: StateFolder): Promise<void> {
    const { seed, browser, headed, trace, signal, progress } = this.#settings
    if (this.#scorecard.entries.length === 0) return
    try {
      signal.throwIfAborted()
      progress.stage(this.#target.name, 'starting')
      const options = { state, seed, browser, headed, trace, signal, secrets: this.#secrets, driver: this.#driver }
      await withSite(this.#target, options, (site, caFile) => this.#score(site, caFile))
    } catch (error) {
      this.#error = error instanceof SetupError ? error.message : `The run stopped: ${messageOf(error)}`
    }
  }

  result(): TargetResult {
    const { name, issuer, trustedAudiences, clockTolerance, requiredAmr, levels } = this.#target
    const secrets = this.#secrets
    const redacted = ({ reason, evidence: { screenshot, trace, ...evidence }, ...rest }: CaseResult): CaseResult => ({
      ...rest,
      reason: secrets.redact(reason),
      evidence: { ...secrets.redactAll(evidence), screenshot, trace },
    })
    const unfinished = `Not run. ${this.#error?.split('\n')[0] ?? 'The run did not get this far.'}`
    const rules = this.#scorecard
      .rules(unfinished)
      .map((rule): RuleResult => ({ ...rule, cases: rule.cases.map(redacted) }))
    return {
      name,
      issuer,
      driver: this.#driver,
      browser: this.#browser,
      declared: { trustedAudiences, clockTolerance, requiredAmr, levels },
      notes: secrets.redactAll(this.#notes),
      error: secrets.redactAll(this.#error),
      score: scoreOf(rules),
      rules,
    }
  }

  async #score(site: Site, caFile?: string): Promise<void> {
    const { progress, repeat, trace } = this.#settings
    const { name } = this.#target
    this.#browser = site.driver.browser
    progress.stage(name, 'calibrating')
    const calibration = await calibrate(site, caFile)
    this.#notes.push(describeFacts(calibration.facts))
    if (trace && !site.driver.browser) this.#notes.push('There are no traces, since they take the browser driver.')
    const jobs = this.#scorecard.plan(calibration.facts, repeat)
    const testbed = new WebTestbed(site, calibration, this.#settings)
    let workers = Math.min(this.#settings.workers ?? this.#target.workers ?? defaultWorkers(), Math.max(jobs.length, 1))
    if (workers > 1 && !(await takesParallelLogins(site, calibration.check))) {
      workers = 1
      this.#notes.push('The RP cannot take two logins at once, so the cases ran one at a time.')
      if ((await testbed.control()) !== undefined) await testbed.recover()
    }
    progress.planned(name, new Set(jobs.map(({ entry }) => entry)).size)
    await schedule(jobs, {
      testbed,
      workers,
      signal: site.signal,
      settle: (job, trial, control) => {
        const finished = this.#scorecard.record(job, trial, control)
        if (finished) progress.finished(name, finished)
      },
    })
  }
}
