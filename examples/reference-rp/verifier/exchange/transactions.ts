import type { JWK } from 'jose'
import type { Json } from '../../settings.ts'

interface AuthorizationRequest extends Json {
  nonce: string
  client_id?: string
  response_uri?: string
  state?: string
}

export interface EncryptionKey {
  privateKey: CryptoKey
  jwk: JWK
}

export type Outcome =
  { status: 'pending' } | { status: 'verified'; claims: Json } | { status: 'failed'; reason: string }

/** One request, and what came of it. */
export interface Transaction {
  /** Known only to the caller of the API. */
  id: string
  /** Names it in the URLs that the wallet gets, which anyone who sees the request knows too. */
  handle: string
  /** The cookie of the browser that began it. */
  session?: string
  /** The page's origin, when the request goes through the Digital Credentials API. */
  origin?: string
  request: AuthorizationRequest
  key?: EncryptionKey
  isAnswered?: boolean
  outcome: Outcome
  /** Given to the wallet for the way back. The outcome is held back until it arrives. */
  responseCode?: string
  hasReturned?: boolean
}

const MAX_ENTRIES = 2000

/** Whom a presentation must be addressed to. */
export const audienceOf = ({ origin, request }: Transaction): string | undefined =>
  origin ? `origin:${origin}` : request.client_id

export class Transactions {
  readonly all: Transaction[] = []

  keep(transaction: Transaction): void {
    if (this.all.push(transaction) > MAX_ENTRIES) this.all.shift()
  }

  by(name: 'id' | 'handle' | 'session' | 'responseCode', value: unknown): Transaction | undefined {
    return value ? this.all.findLast((transaction) => transaction[name] === value) : undefined
  }

  byState(state: unknown): Transaction | undefined {
    return state ? this.all.findLast(({ request }) => request.state === state) : undefined
  }

  byKid(kid: unknown): Transaction | undefined {
    return kid ? this.all.findLast(({ key }) => key?.jwk.kid === kid) : undefined
  }
}
