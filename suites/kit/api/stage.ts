import type { ApiPolicy, Fault } from '../../../mock-op/messages/messages.ts'
import type { CommonFacts } from '../needs.ts'
import type { Outcome } from '../outcome.ts'

/** What the config says of an API, and what it did in calibration. */
export interface ApiFacts extends CommonFacts {
  api: ApiPolicy
  /** It challenged a valid call for a DPoP nonce. */
  asksForDpopNonce: boolean
}

export interface ApiStage {
  readonly fault: Fault
  /** Calls the API with a token that the OP made under that fault. */
  call(fault: Fault): Promise<Outcome>
  /** Restarts the API under the fault's discovery and JWKS hooks. Throws when it does not come up. */
  restartUnder(fault: Fault): Promise<void>
}
