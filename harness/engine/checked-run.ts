import { z } from 'zod'
import type { Result } from '../../reports/result.ts'
import { PROFILES, type Profile } from '../../suites/kit/levels.ts'
import { PLAN_NAMES, type PlanName } from '../../suites/oidf/plans.ts'
import { BaselineFile } from '../baseline/baseline.ts'
import { DRIVERS, MAX_WORKERS } from '../config/keys.ts'
import { type LoadedConfig, loadConfig, resolveConfig, rulesFor } from '../config/load.ts'
import type { Config } from '../config/schema.ts'
import { inMemory } from '../files/data-file.ts'
import { writeReports } from '../files/output.ts'
import { validated } from '../files/schema-problems.ts'
import { MAX_CONFIRM } from '../verdicts/steadiness.ts'
import { Run } from './run.ts'
import { FAIL_ON, type FailOn } from './run-settings.ts'

/** The flags of `oidc-gauntlet run`, by the same names. */
export interface RunOptions {
  only?: string[]
  skip?: string[]
  target?: string[]
  profile?: Profile
  plan?: PlanName
  driver?: 'browser' | 'http'
  workers?: number
  seed?: number
  slow?: boolean
  repeat?: number
  confirm?: number
  failOn?: FailOn
  baseline?: string
  /** Without it, no report is written. */
  out?: string
  signal?: AbortSignal
}

const names = z.array(z.string())
const count = z.number().int()

const optionsSchema = z
  .strictObject({
    only: names,
    skip: names,
    target: names,
    profile: z.enum(PROFILES),
    plan: z.enum(PLAN_NAMES),
    driver: z.enum(DRIVERS),
    slow: z.boolean(),
    workers: count.min(1).max(MAX_WORKERS),
    seed: count.min(0),
    repeat: count.min(1).max(1000),
    failOn: z.enum(FAIL_ON),
    confirm: count.min(1).max(MAX_CONFIRM),
    baseline: z.string(),
    out: z.string(),
    signal: z.instanceof(AbortSignal),
  })
  .partial()

/** @internal */
export async function loaded(config: Config | string, options: RunOptions): Promise<LoadedConfig> {
  // The options are checked later, with their own words for what is wrong.
  const selectors = [options?.only ?? [], options?.skip ?? []].flat()
  if (typeof config === 'string') return loadConfig(config, selectors)
  const file = inMemory(config, 'config')
  return resolveConfig(file, '.', await rulesFor(file, selectors))
}

/** @internal A run whose options are checked, and which has not begun. */
export function prepare(config: LoadedConfig, given: RunOptions): { run: Run; execute(): Promise<Result> } {
  const { baseline: path, ...options } = validated(optionsSchema, given, inMemory(given, 'options'))
  const baseline = path === undefined ? undefined : new BaselineFile(path, config.targets)
  const run = new Run(config, options)
  return {
    run,
    async execute() {
      const plain = await run.execute()
      const result = baseline?.applyTo(plain) ?? plain
      if (options.out !== undefined) await writeReports(options.out, result)
      return result
    },
  }
}
