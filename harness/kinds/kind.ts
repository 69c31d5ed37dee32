import { z } from 'zod'
import type { CommonConfig } from '../config/keys.ts'
import type { Target, TargetPart } from '../config/target.ts'
import type { RunSettings } from '../engine/run-settings.ts'
import type { Testbed } from '../engine/testbed.ts'
import type { Problem } from '../files/schema-problems.ts'
import type { Site } from '../site/site.ts'
import type { DraftConfig } from './init.ts'

export type TestbedSettings = Pick<RunSettings, 'slow' | 'out' | 'trace' | 'headed' | 'profile'>

interface Calibrates {
  /** Proves that a valid message is taken, and that its outcome can be told from a refusal. Else it throws. */
  calibrate(site: Site, settings: TestbedSettings): Promise<Testbed>
}

export interface ScorableTarget extends Target, Calibrates {}

interface Outline<Name, Keys> {
  /** The value of `kind` in a config. */
  name: Name
  /** Completes "the target of". */
  noun: string
  /** The name of the `RuleKind` that it is scored on. */
  ruleKind: string
  /** The config keys that it takes beside the common ones. Kinds that share a key share its schema. */
  keys: Keys
  /** With this key, a target is of the kind without saying so. */
  impliedBy?: string
  /** No browser comes back to it. */
  hasNoRedirect?: boolean
  init?(): Promise<DraftConfig>
}

interface Resolver<Config> {
  /** What is wrong between its keys, each of which is valid alone. */
  problems?(config: Config, common: CommonConfig): Problem[]
  resolve(config: Config, common: CommonConfig): TargetPart & Calibrates
}

/** A kind of target. It should import its testbed and its `init` on demand, since every command loads this much. */
export interface Kind<Name = string, Keys = z.ZodRawShape> extends Outline<Name, Keys> {
  problems(config: CommonConfig): Problem[]
  resolve(config: CommonConfig): TargetPart & Calibrates
}

export function defineKind<Name extends string, Keys extends z.ZodRawShape>({
  problems = () => [],
  resolve,
  ...outline
}: Outline<Name, Keys> & Resolver<z.output<z.ZodObject<Keys>>>): Kind<Name, Keys> {
  const schema = z.object(outline.keys)
  return {
    ...outline,
    problems(config) {
      const own = schema.safeParse(config)
      return own.success ? problems(own.data, config) : []
    },
    resolve: (config) => resolve(schema.parse(config), config),
  }
}
