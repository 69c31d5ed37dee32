import type { Issuance } from '../../../mock-op/issuer/issuance.ts'
import type { IssuanceSettings } from '../../../mock-op/issuer/messages.ts'
import type { MockIssuer } from '../../../mock-op/issuer/mock-issuer.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { Hop } from '../../drivers/driver.ts'
import type { Site } from '../../site/site.ts'
import type { WalletConfig } from './keys.ts'

export interface WalletSite extends Site {
  issuer: MockIssuer
  wallet: WalletConfig
  /** By its fault, the last bad credential that the wallet did not show. */
  missing: Map<Fault, { issuance: Issuance; since: number; isThere(): Promise<boolean> }>
}

export interface Answer {
  /** What the wallet said to an offer, in a sentence. */
  said: string
  /** An app answered with an error. */
  isError?: boolean
}

/** An app or a library, as one user deals with it. Its methods throw when there is no answer. */
export interface Counter {
  readonly hops: Hop[]
  hand(issuance: Issuance, link: string): Promise<Answer>
  /** What it shows of its credentials. */
  holdings(): Promise<string>
}

const DEFERRAL_ALLOWANCE_MS = 15_000

/** How long a wallet may take over an offer. */
export const limitFor = ({ target }: Site, { deferrals }: IssuanceSettings = {}): number =>
  target.timeoutsMs.page + (deferrals ? DEFERRAL_ALLOWANCE_MS : 0)
