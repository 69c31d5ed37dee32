import type { MockOp } from '../../mock-op/mock-op.ts'
import type { StateFolder } from '../../mock-op/state/state-folder.ts'
import type { Target } from '../config/target.ts'
import type { Driver } from '../drivers/driver.ts'
import type { RpLifecycle } from '../process/lifecycle.ts'
import type { Steadiness } from '../verdicts/steadiness.ts'
import type { Secrets } from './secrets.ts'

/** A target with everything running. */
export interface Site {
  target: Target
  op: MockOp
  rp: RpLifecycle
  driver: Driver
  state: StateFolder
  secrets: Secrets
  steadiness: Steadiness
  signal: AbortSignal
  /** The CA that the RP must trust. */
  caFile?: string
}
