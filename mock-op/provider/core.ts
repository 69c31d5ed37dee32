import type { Branches } from '../federation/branches.ts'
import type { Member } from '../federation/member.ts'
import type { Fetch } from '../http/outbound.ts'
import type { Lookalike } from '../lookalikes/lookalike.ts'
import type { ClientMetadata } from '../messages/client.ts'
import type { Claims, Fault, Params, Policy } from '../messages/messages.ts'
import type { EventLog, OpEvent } from '../state/events.ts'
import type { Login, Logins } from '../state/login.ts'
import type { Store } from '../state/store.ts'
import type { Drafts } from '../tokens/drafts.ts'
import type { KeyPair, KeyRing } from '../tokens/keys.ts'
import type { Features } from './features.ts'
import type { Layout } from './layout.ts'

/** What the endpoints of every tenant share. */
export interface Core {
  issuer: string
  /** The host and port by which browsers reach the OP, where that is not the issuer's. */
  browserHost?: string
  client: ClientMetadata
  /** Registers the client, in place of the one before. */
  register(client: ClientMetadata): Promise<void>
  features: Features
  layout: Layout
  /** The real provider that it looks like. */
  lookalike?: Lookalike
  /** The port that asks for a client certificate. */
  mtlsPort?: number
  /** Pushed authorization requests that no browser has brought yet, by their request_uri. */
  pushed: Map<string, OpEvent>
  policy: Policy
  /** Added to every ID token and UserInfo response. */
  extraClaims: Claims
  keys: KeyRing
  publishedKeys: KeyPair[]
  /** For request objects. No case changes them, or the RP could not start a login. */
  encryptionKeys: KeyPair[]
  drafts: Drafts
  store: Store
  logins: Logins
  /** These two are idle outside a federation. */
  branches: Branches
  member: Member
  fetch: Fetch
  /** Requests that belong to no login. */
  sharedLog: EventLog
  sharedFault: Fault
  /** Valid authorization responses come without the iss parameter of RFC 9207. */
  omitsIss?: boolean
  /** In seconds, for a CIBA client. */
  pollInterval: number
  /** Distributed claims, by the access token that fetches them. */
  servedClaims: WeakMap<Login, Map<string, string>>
  /** For browsers that no test set up: picks the login for an authorization request, or a page to show first. */
  greet?(params: Params, url: string, bound?: Login): Login | string
}
