import type { Evidence } from '../../reports/result.ts'
import type { CatalogueEntry } from '../../suites/entries.ts'
import type { Observation } from '../../suites/kit/outcome.ts'
import type { Attempt, Fit } from '../../suites/kit/rule-kind.ts'
import type { PlanName } from '../../suites/oidf/plans.ts'
import type { Lulls } from '../drivers/lulls.ts'
import type { PlanOutline } from './plan.ts'

/** One attempt at one case. */
export interface Job {
  entry: CatalogueEntry
  attempt: Attempt
  /** Picks the personas. */
  label: string
}

export interface Trial {
  observation: Observation
  /** The RP crashed or hung. */
  troubled: boolean
  delivered: boolean
  ms: number
  evidence: Evidence
  /** For a refusal that can be repeated a cheaper way, as without the browser: what that repeat must go through as well. */
  route?: string
  /** It was made the cheap way, and so needs a control that is. */
  isCheap?: boolean
}

/** A calibrated target, as the scheduler sees it. */
export interface Testbed {
  readonly fit: Fit
  /** What calibration saw, for the reports. */
  readonly notes: string[]
  /** Absent for a kind of target that has no official plan. */
  outline?(plan: PlanName): Promise<PlanOutline>
  /** With the `route` of an earlier refusal of the job, it may go the cheap way. */
  attempt(job: Job, route?: string): Promise<Trial>
  /** Tries a valid login. Returns what went wrong, or nothing. */
  control(way?: { isCheap: boolean }): Promise<string | undefined>
  /** Absent where there is nothing that parallel attempts could disturb. */
  takesParallelLogins?(): Promise<boolean>
  /** How many attempts are open at once, where that does not follow from the cores. */
  readonly usualWorkers?: number
  /** Why attempts must not overlap, where that is known without trying. */
  readonly whyOneAtATime?: string
  /** Present where attempts spend time that costs nobody any work. */
  readonly lulls?: Lulls
  /** How the RP's process ended, if it has. */
  crash(): string | undefined
  isRestartable(): boolean
  /** Restarts the RP, or waits for someone else to. False when valid logins still fail. */
  recover(): Promise<boolean>
}
