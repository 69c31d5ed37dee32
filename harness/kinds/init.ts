import type { Site } from '../site/site.ts'

/** The flags of `init` that describe the target. */
export interface TargetFlags {
  clientId: string
  clientSecret: string
  start?: string
  loginUrl?: string
  click?: string[]
  signedInUrl?: string
}

export interface InitContext {
  /** The working folder, as seen from the config file. */
  cwd?: string
  /** Absent when there is no terminal. */
  ask?(question: string): Promise<string>
}

/** The kind's own keys of a config. */
export type OwnKeys = Record<string, unknown>

export interface Draft {
  /** Enough to start the target with. */
  keys: OwnKeys
  /** Where a target that is started by hand will answer. */
  url: string
  /** Watches the target at work. Returns the keys to write, and what was found, in sentences. */
  learn(site: Site): Promise<{ keys: OwnKeys; findings: string[] }>
}

/** A kind's part of `init`. */
export type DraftConfig = (flags: TargetFlags, context: InitContext) => Promise<Draft>
