import type { Authority, Signer } from '../credentials/authority.ts'
import type { SdJwtDraft } from '../credentials/disclosures.ts'
import type { Claims, JwtDraft, Params } from '../messages/jwt-draft.ts'
import type { Persona } from '../state/personas.ts'
import type { KeyPair } from '../tokens/keys.ts'

export type Format = 'dc+sd-jwt' | 'mso_mdoc'

export interface WantedClaim {
  path: (string | number | null)[]
  values?: unknown[]
}

/** One credential with which the wallet answers a query. */
export interface Choice {
  /** That of its credential query. */
  id: string
  format: Format
  /** The vct or the doctype. */
  type: string
  claims: WantedClaim[]
  /** The other sets of claims that would do. */
  otherClaims: WantedClaim[][]
  /** The query names its types, and does not take just any. */
  isTyped: boolean
  needsBinding: boolean
  allowsMultiple: boolean
  /** Without it, the query as a whole is not met. */
  isRequired: boolean
}

export interface RequestObject {
  by: 'value' | 'reference'
  header: Claims
  mediaType?: string
  /** Whether the first certificate of its x5c made the signature. Absent when it has none. */
  isSignedByLeaf?: boolean
}

/** A verifier's request, as the wallet has read it. */
export interface WalletRequest {
  /** Those that count: of the request object where there is one. */
  params: Claims
  /** Those beside a request object. */
  outer: Claims
  object?: RequestObject
  /** Of the page that called the Digital Credentials API. */
  origin?: string
  /** What the wallet posted to request_uri. */
  walletNonce?: string
  /** The valid answer to its query. A request for only an ID token has none. */
  choices: Choice[]
  asksForIdToken: boolean
  /** Where the query breaks the syntax, though the wallet can answer it. */
  queryProblems: string[]
}

interface MdocElement {
  namespace: string
  name: string
  value: unknown
  /** The MSO has the digest of this, in place of the value's. */
  signedValue?: unknown
  /** The MSO has its digest, and the response leaves it out. */
  isWithheld?: boolean
}

/** What a device signs beside the document's type. */
export interface Transcript {
  /** The client ID, or over the Digital Credentials API the origin. */
  verifier: string
  nonce: string
  /** Of the key that the response is encrypted to. */
  thumbprint?: string
  /** Absent over the Digital Credentials API. */
  responseUri?: string
}

/** An mdoc before it is signed. */
export interface MdocDraft {
  docType: string
  elements: MdocElement[]
  mso: { docType: string; signed: number; validFrom: number; validUntil: number; hasFillerDigests?: boolean }
  signer: Signer
  /** The key that the MSO names. */
  holder: KeyPair
  /** With `empty`, there is a deviceAuth with nothing in it. */
  device: { key: KeyPair; transcript: Transcript } | 'empty' | 'absent'
}

export interface StatusList {
  size: number
  revoked: number[]
  signer: Signer
}

export interface WalletResponse {
  params: Claims
  /** The cipher. Without it, the response is not encrypted. */
  enc?: string
}

/** What the mock wallet and the issuer of its credentials send. */
export interface WalletMessages {
  /** @internal */
  selection: Choice[]
  /** @internal */
  sdJwt: SdJwtDraft
  /** @internal */
  keyBinding: JwtDraft
  /** @internal */
  mdoc: MdocDraft
  /** @internal */
  selfIssuedToken: JwtDraft
  /** @internal */
  walletResponse: WalletResponse
  /** @internal */
  statusList: StatusList
  /** @internal */
  issuerMetadata: Claims
}

export interface IssuerContext {
  now: number
  authority: Authority
}

export interface WalletContext extends IssuerContext {
  stranger: Persona
  request: WalletRequest
  /** What the case's steps have told its hooks. */
  notes: Params
  /** An issuer that nobody was told to trust, whose metadata has the impostor's key. */
  otherIssuer: string
  /** No other presentation has this list. */
  statusListUri: string
}

type OfIssuer = 'statusList' | 'issuerMetadata'

export type WalletFault = {
  [Name in keyof WalletMessages]?: (
    message: WalletMessages[Name],
    context: Name extends OfIssuer ? IssuerContext : WalletContext,
  ) => WalletMessages[Name]
}
