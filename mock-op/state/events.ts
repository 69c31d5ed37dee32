import type { IssuerEndpoint } from '../issuer/messages.ts'
import type { Channel, Claims, MessageName, Params } from '../messages/messages.ts'

export type Endpoint =
  | 'discovery'
  | 'jwks'
  | 'authorization'
  | 'token'
  | 'refresh'
  | 'userinfo'
  | 'claims'
  | 'par'
  | 'resource'
  | 'registration'
  | 'webfinger'
  /** A request to one of a federation's authorities. */
  | 'federation'
  | 'explicit-registration'
  /** A CIBA client's authentication request. */
  | 'backchannel'
  /** The OP's own request to such a client. */
  | 'ping'
  | 'end-session'
  | 'session-check'
  /** The OP's own request to the RP. */
  | 'logout-token'
  /** A call of an API, with a token of the OP's. */
  | 'api'
  | 'introspection'
  | 'revocation'
  | 'client-credentials'
  /** A wallet's two requests to a verifier, and a verifier's two to the issuer of a credential. */
  | 'request-uri'
  | 'presentation'
  | 'issuer-metadata'
  | 'status-list'
  | IssuerEndpoint
  /** A connection that brought no usable request. */
  | 'connection'
  | 'other'

interface SentMessage {
  name: MessageName
  channel: Channel
  /** A fault had a hook for this message. */
  hooked: boolean
  /** The hook made a difference. */
  changed: boolean
  /** The message before and after the hook, flattened to fields such as `claims.exp`. */
  valid: Claims
  sent: Claims
}

/** One request that the OP received, and what it sent back. */
export interface OpEvent {
  at: number
  endpoint: Endpoint
  method: string
  /** The URL as the caller wrote it, without the query. */
  url: string
  fromBrowser: boolean
  params: Params
  status: number
  /** Why the OP refused the request. */
  error?: string
  /** The OP ended a loop, or was told to start no more logins. */
  turnedAway?: boolean
  clientAuth?: string
  clientAssertion?: { alg?: string; aud?: unknown; jti?: unknown }
  dpopAlg?: string
  /** How the access token of a token response is bound to the client. */
  boundBy?: 'dpop' | 'certificate'
  /** The names of the parameters in a request object and of those beside it, and its claims as a JWT. */
  requestObject?: { by: 'value' | 'reference'; alg: string; inside: string[]; beside: string[]; claims: Claims }
  /** The names of the parameters in the URL. */
  query?: string[]
  /** Each place in the request that held an access token. */
  tokenPlaces?: string[]
  /** The Basic credentials were right, but not form-encoded. */
  rawBasic?: boolean
  /** The refresh token that came with the request, and the one that went back. */
  refreshTokens?: { used?: string; issued?: string }
  /** For a poll whose answer was kept back: when it was answered, or given up on. */
  openUntil?: number
  sent: SentMessage[]
  /** The whole response left the OP on an open connection. */
  completed: boolean
}

export const clock = (): number => performance.timeOrigin + performance.now()

export const newEvent = (endpoint: Endpoint, method: string, url: string): OpEvent => ({
  at: clock(),
  endpoint,
  method,
  url,
  fromBrowser: false,
  params: {},
  status: 0,
  sent: [],
  completed: false,
})

/** Keeps the newest events, so that a chatty RP cannot fill the memory. */
export class EventLog {
  readonly #limit: number
  readonly #events: OpEvent[] = []

  constructor(limit: number) {
    this.#limit = limit
  }

  add(event: OpEvent): void {
    if (this.#events.push(event) > this.#limit) this.#events.shift()
  }

  since(time = 0): OpEvent[] {
    return this.#events.filter(({ at }) => at >= time)
  }
}
