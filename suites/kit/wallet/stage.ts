import type { Issuance } from '../../../mock-op/issuer/issuance.ts'
import type { Grant } from '../../../mock-op/issuer/messages.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { Endpoint, OpEvent } from '../../../mock-op/state/events.ts'

/** What the config says of a wallet, and what it did in calibration. */
export interface WalletFacts {
  /** Those that worked. A case has the first, unless it names one. */
  grants: Grant[]
  isHaip: boolean
  isHttps: boolean
  /** The config has a way to give it a transaction code. */
  takesTxCode: boolean
  /** It is more than a protocol library, which hands a credential back unread. */
  keepsCredentials: boolean
  acceptsSignedMetadata: boolean
  sendsState: boolean
  /** It asks by authorization_details, and so always gets credential identifiers. */
  asksByDetails: boolean
  usesDpop: boolean
  /** It sends several proofs where the metadata allows that. */
  batches: boolean
  notifies: boolean
  /** How many credential requests it makes for one offer. */
  credentialRequests: number
}

/** What came of one offer. */
export interface Receipt {
  issuance: Issuance
  isHeld: boolean
  summary: string
}

export interface WalletStage {
  readonly fault: Fault
  readonly facts: WalletFacts
  /**
   * Hands the wallet an offer under the case's fault, and finds out whether it then holds the credential. An app that
   * does not is given at least `lingerMs` after its last request. Throws when there is no telling.
   */
  receive(lingerMs?: number): Promise<Receipt>
  /** Whether that came true in time. */
  until(holds: () => boolean, ms: number): Promise<boolean>
}

export const eventsAt = ({ log }: Issuance, ...endpoints: Endpoint[]): OpEvent[] =>
  log.since().filter(({ endpoint }) => endpoints.includes(endpoint))
