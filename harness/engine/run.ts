import { randomInt } from 'node:crypto'
import { relative, sep } from 'node:path'
import { manifest } from '../../base/manifest.ts'
import { SetupError } from '../../base/setup-error.ts'
import { StateFolder } from '../../mock-op/state/state-folder.ts'
import type { Result } from '../../reports/result.ts'
import { RESULT_FORMAT } from '../../reports/result-schema.ts'
import type { Profile } from '../../suites/kit/levels.ts'
import { PLANS } from '../../suites/oidf/plans.ts'
import { underProfile } from '../config/fapi.ts'
import type { LoadedConfig } from '../config/load.ts'
import { commandLine } from '../process/shell.ts'
import { DEFAULT_CONFIRM } from '../verdicts/steadiness.ts'
import { type RunSettings, silentProgress } from './run-settings.ts'
import { TargetRun } from './run-target.ts'
import { checkSelection, selectedCases, selectedTargets } from './selection.ts'

export type RunOptions = Partial<RunSettings> & { target?: string[] }

const profileOfPlan = ({ plan }: RunOptions): Profile | undefined => plan && PLANS[plan].profile

function rerunCommand(config: LoadedConfig, options: RunOptions, seed: number): RunSettings['rerun'] {
  const flag = (name: string, value: unknown): string[] => (value === undefined ? [] : [`--${name}`, String(value)])
  return (target, id) =>
    commandLine([
      'npx',
      'oidc-gauntlet',
      'run',
      ...flag('config', config.path),
      ...flag('target', config.targets.length > 1 ? target : undefined),
      ...flag('only', id),
      ...flag('profile', options.profile ?? profileOfPlan(options)),
      ...flag('driver', options.driver),
      ...flag('confirm', options.confirm),
      ...(options.slow ? ['--slow'] : []),
      ...flag('seed', seed),
    ])
}

/** One run of a config. The constructor refuses a bad selection before anything is started. */
export class Run {
  readonly #settings: RunSettings
  readonly #targets: TargetRun[]
  readonly #state: StateFolder
  readonly #file?: string
  readonly #startedAt = new Date()

  constructor(config: LoadedConfig, options: RunOptions = {}) {
    // Shards must agree on the seed without being told one.
    const { only = [], skip = [], shard, seed = shard ? 1 : randomInt(1_000_000), repeat = 1, slow = false } = options
    const { confirm = DEFAULT_CONFIRM } = options
    this.#file = config.file && relative('.', config.file).replaceAll(sep, '/')
    this.#settings = {
      ...options,
      only,
      skip,
      seed,
      repeat,
      slow,
      confirm,
      profile: options.profile ?? profileOfPlan(options) ?? config.profile ?? 'core',
      browser: options.browser ?? config.browser,
      signal: options.signal ?? new AbortController().signal,
      progress: options.progress ?? silentProgress,
      rerun: options.rerun ?? rerunCommand(config, options, seed),
    }
    if (options.failOn && options.plan)
      throw new SetupError('--fail-on and --plan each decide what fails the run. Give one of them.')
    const targets = selectedTargets(config.targets, options.target)
    checkSelection(targets, this.#settings)
    this.#targets = targets
      .filter((target) => selectedCases(target, this.#settings).length > 0)
      .map((target) => new TargetRun(underProfile(target, this.#settings.profile), this.#settings))
    this.#state = new StateFolder(config.stateDir)
  }

  /** One target after another, so that they may share ports. */
  async execute(): Promise<Result> {
    for (const target of this.#targets) {
      await target.run(this.#state)
      if (this.#settings.progress !== silentProgress) this.#settings.progress.done(target.result())
    }
    return this.result()
  }

  /** The result so far. */
  result(): Result {
    const { seed, profile, only, skip, slow, repeat, confirm, shard, plan, failOn } = this.#settings
    return {
      format: RESULT_FORMAT,
      version: manifest.version,
      node: process.versions.node,
      startedAt: this.#startedAt.toISOString(),
      ms: Date.now() - this.#startedAt.getTime(),
      seed,
      profile,
      config: this.#file,
      selection: { only, skip, slow, repeat, confirm, shard, plan, failOn },
      targets: this.#targets.map((target) => target.result()),
    }
  }
}
