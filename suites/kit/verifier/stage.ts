import type { Fault, Params } from '../../../mock-op/messages/messages.ts'
import type { WalletRequest } from '../../../mock-op/wallet/messages.ts'
import type { Outcome } from '../outcome.ts'

/** How a request reached the wallet. */
export type Source = 'link' | 'redirect' | 'qr' | 'answer' | 'digital-credentials' | 'library'

/** What response_uri said. */
export interface ResponseAnswer {
  status: number
  mediaType?: string
  /** Absent when the body is no JSON object. */
  body?: Record<string, unknown>
  redirectUri?: string
}

/** What the config says of a verifier, and what it did in calibration. */
export interface VerifierFacts {
  request: WalletRequest
  source: Source
  /** Absent where the response goes back by another way than a POST. */
  answer?: ResponseAnswer
  isHaip: boolean
  /** Its request is also there as a QR code, or may be, for a wallet on another device. */
  offersQr: boolean
  /** It is reached through pages, and so has sessions in a browser. */
  hasPages: boolean
  /** An outcome shows something of the persona. */
  showsClaims: boolean
  readsMetadata: 'never' | 'once' | 'every-time'
  refusesRevoked: boolean
  restartable: boolean
}

export interface Reading {
  /** The verifier may rightly leave the request open, and so show no refusal. */
  mayStayOpen?: boolean
}

/** One request of the verifier's, which the wallet has read. A method throws when the verifier does not answer. */
export interface Transaction {
  readonly request: WalletRequest
  /** For the fault's hooks. */
  readonly notes: Params
  /** Reads the request once more, from its request_uri. */
  fetchAgain(): Promise<void>
  /** Sends the wallet's response. */
  respond(): Promise<ResponseAnswer | undefined>
  /** Goes to the redirect URI that the verifier gave, if any. */
  comeBack(): Promise<void>
  /** Goes there with only what the first browser knew already, as someone would who passed the request on. */
  comeBackWithoutCode(options?: { makesOneUp?: boolean }): Promise<void>
  outcome(reading?: Reading): Promise<Outcome>
  /** Opens the redirect URI in a browser that did not begin the request, and reads the outcome there. */
  outcomeElsewhere(options: { hasOwnRequest: boolean }): Promise<Outcome>
  hasReadStatusList(): boolean
}

export interface VerifierStage {
  readonly fault: Fault
  readonly facts: VerifierFacts
  /** With `posts`, the wallet gets the request object by POST, with a nonce of its own. */
  open(fault: Fault, options?: { posts?: boolean }): Promise<Transaction>
  /** Serves the issuer's metadata through the case's fault, to a verifier that has none cached. */
  openUnderOwnMetadata(): Promise<Transaction>
}
