import type { JWK } from 'jose'
import type { SdJwtDraft } from '../credentials/disclosures.ts'
import type { Claims, JwtDraft } from '../messages/jwt-draft.ts'

export type Grant = 'pre-authorized' | 'authorization-code'

export const PRE_AUTHORIZED = 'urn:ietf:params:oauth:grant-type:pre-authorized_code'

export type IssuerEndpoint =
  | 'credential-offer'
  | 'credential-metadata'
  | 'challenge'
  | 'nonce'
  | 'credential'
  | 'deferred-credential'
  | 'notification'

/** What the issuer of credentials sends to a wallet. */
export interface IssuerMessages {
  /** @internal */
  credentialOffer: Claims
  /** @internal */
  credentialMetadata: Claims
  /** @internal */
  signedCredentialMetadata: JwtDraft
  /** @internal Of the issuer's authorization server, as are the next two. */
  serverMetadata: Claims
  /** @internal */
  codeResponse: Claims
  /** @internal */
  grantResponse: Claims
  /** @internal */
  credentialResponse: Claims
  /** @internal */
  issuedCredential: SdJwtDraft
}

/** Other identifiers of one issuance. Every endpoint works under each, so that no dead URL does a wallet's refusing. */
export type Alias = 'second' | 'other'

export interface IssuanceContext {
  /** Seconds since the epoch. */
  now: number
  issuer: string
  alias(name: Alias): string
  /** Signs with a key whose certificate has the issuer's names, and another root. */
  byImpostor(draft: JwtDraft): JwtDraft
  /** A key that the wallet does not have. */
  strangerKey: JWK
}

export type IssuerHooks = {
  [Name in keyof IssuerMessages]?: (message: IssuerMessages[Name], context: IssuanceContext) => IssuerMessages[Name]
}

/** Valid choices of the issuer's, each of which changes more than one message. */
export interface IssuanceSettings {
  /** By default the one that the wallet was calibrated with. */
  grant?: Grant
  isByReference?: boolean
  asksTxCode?: boolean
  /** The metadata is not also served with the well-known part at the end of its URL. */
  hasOneMetadataUrl?: boolean
  signsMetadata?: boolean
  hasTwoServers?: boolean
  offersChallenge?: boolean
  /** Who asks for a DPoP nonce. */
  dpopNonce?: 'server' | 'resource'
  dpopScheme?: string
  /** The token response has credential_identifiers, whether or not the wallet asked for them. */
  namesIdentifiers?: boolean
  requiresEncryption?: boolean
  /** With 1, the metadata offers no batches. */
  batchSize?: number
  /** The nonces from before the first credential request have expired by then. */
  expiresNonces?: boolean
  /** The interval of each answer that puts the wallet off, in seconds. */
  deferrals?: number[]
}
