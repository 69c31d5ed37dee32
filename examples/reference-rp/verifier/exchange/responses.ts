import { ensure, reasonOf, Unreadable } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import { membersOf } from '../jwt.ts'
import type { Mdocs } from '../mdoc/documents.ts'
import type { SdJwts } from '../sd-jwt/credentials.ts'
import type { SelfIssuedTokens } from '../self-issued.ts'
import type { Encryption } from './encryption.ts'
import { type CredentialQuery, MDL_NAMESPACE, type Queries } from './queries.ts'
import type { Outcome, Transaction } from './transactions.ts'

type Uses = {
  encryption: Encryption
  queries: Queries
  sdJwts: SdJwts
  mdocs: Mdocs
  selfIssued: SelfIssuedTokens
  log(line: string): void
}

/** OpenID4VP 8.6. Every credential is required, so one bad presentation sinks the response. */
export class Responses {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** Only the first response counts. `sent` is the wallet's form, or the `data` that the browser's API gave. */
  async settle(transaction: Transaction, sent: Json): Promise<Outcome> {
    if (transaction.isAnswered) return this.refusal('the request has been answered before')
    transaction.isAnswered = true
    try {
      const params = await this.#uses.encryption.open(sent, transaction)
      transaction.outcome = { status: 'verified', claims: await this.claimsIn(params, transaction) }
    } catch (error) {
      transaction.outcome = this.refusal(reasonOf(error))
    }
    return transaction.outcome
  }

  refusal(reason: string): Outcome {
    this.#uses.log(`presentation refused: ${reason}`)
    return { status: 'failed', reason }
  }

  async claimsIn(params: Json, transaction: Transaction): Promise<Json> {
    const { queries, selfIssued } = this.#uses
    ensure(this.hasState(params, transaction), 'the state is not that of the request')
    ensure(!params.error, `the wallet answered ${params.error}`)
    if (transaction.request.response_type === 'id_token') return selfIssued.verify(String(params.id_token), transaction)
    const token = this.parse(params.vp_token)
    const claims = {}
    for (const query of this.required(queries.credentials, token)) {
      Object.assign(claims, await this.claimsFor(query, this.onlyOne(token[query.id], query), transaction))
    }
    return claims
  }

  hasState({ state }: Json, { request }: Transaction): boolean {
    return request.state === undefined || state === request.state
  }

  /** It is text in a form, and an object in JSON. */
  parse(token: unknown): Json {
    try {
      return membersOf(typeof token === 'string' ? JSON.parse(token) : token)
    } catch {
      throw new Unreadable('the VP token is not JSON')
    }
  }

  /** The request decides this, and not the response. */
  required(asked: CredentialQuery[], _token: Json): CredentialQuery[] {
    return asked
  }

  onlyOne(presentations: unknown, { id }: CredentialQuery): string {
    ensure(Array.isArray(presentations), `there is no presentation for ${id}`)
    ensure(presentations.length === 1, `there are ${presentations.length} presentations for ${id}`)
    return String(presentations[0])
  }

  async claimsFor(query: CredentialQuery, presentation: string, transaction: Transaction): Promise<Json> {
    const { queries, sdJwts, mdocs } = this.#uses
    const isMdoc = query.format === 'mso_mdoc'
    const credential = await (isMdoc ? mdocs : sdJwts).verify(presentation, transaction)
    ensure(queries.hasType(credential, query), `the credential has the type ${credential.type}`)
    ensure(queries.hasClaims(credential, query), 'a claim that was asked for is missing')
    return isMdoc ? membersOf(credential.claims[MDL_NAMESPACE]) : credential.claims
  }
}
