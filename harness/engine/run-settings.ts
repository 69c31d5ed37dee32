import type { CaseResult, TargetResult } from '../../reports/result.ts'
import type { Selection } from './selection.ts'

export const FAIL_ON = ['critical', 'high', 'low'] as const
export type FailOn = (typeof FAIL_ON)[number]

export interface Round {
  round: number
  cases: number
  isUnsteady: boolean
}

export interface Progress {
  stage(target: string, stage: 'starting' | 'calibrating'): void
  planned(target: string, cases: number): void
  /** A round of further tries begins. */
  retrying(target: string, round: Round): void
  /** Called again for a case whose verdict a later try has changed. */
  finished(target: string, result: Pick<CaseResult, 'id' | 'verdict' | 'ms'>): void
  done(result: TargetResult): void
}

export const silentProgress: Progress = { stage() {}, planned() {}, retrying() {}, finished() {}, done() {} }

/** How to run, with the defaults filled in. */
export interface RunSettings extends Selection {
  seed: number
  repeat: number
  /** The least number of tries behind a refusal. */
  confirm: number
  slow: boolean
  failOn?: FailOn
  driver?: 'browser' | 'http'
  workers?: number
  browser?: string
  headed?: boolean
  /** Keeps traces in `out`. */
  trace?: boolean
  out?: string
  signal: AbortSignal
  progress: Progress
  /** The command that runs one case again. */
  rerun(target: string, id: string): string
}
