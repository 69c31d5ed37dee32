import { compactVerify, createLocalJWKSet, decodeJwt, decodeProtectedHeader, type JSONWebKeySet } from 'jose'
import type { Http } from '../protocol/http.ts'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import { now } from '../tokens/claims.ts'

export interface Constraints {
  max_path_length?: number
  naming_constraints?: { permitted?: string[]; excluded?: string[] }
  allowed_entity_types?: string[]
}

export type Policy = Record<string, Json>

export interface Statement {
  jwt: string
  typ?: string
  iss: string
  sub: string
  aud?: unknown
  iat: number
  exp: number
  jwks: JSONWebKeySet
  crit?: string[]
  authority_hints?: string[]
  metadata?: Record<string, Json>
  metadata_policy?: Record<string, Policy>
  metadata_policy_crit?: string[]
  constraints?: Constraints
  trust_anchor?: string
}

/** Fetches entity statements, and checks each on its own. Its peers keep good time, so it allows no leeway on exp. */
export class Statements {
  readonly #http: Http

  constructor(http: Http) {
    this.#http = http
  }

  configurationOf(id: string): Promise<Statement> {
    return this.#fetch(`${id.replace(/\/$/, '')}/.well-known/openid-federation`, id, id)
  }

  statementBy(superior: Statement, id: string): Promise<Statement> {
    const endpoint = superior.metadata?.federation_entity?.federation_fetch_endpoint
    return this.#fetch(`${endpoint}?${new URLSearchParams({ sub: id })}`, superior.sub, id)
  }

  /** All but its signature. */
  read(jwt: string, iss: string, sub: string, typ = 'entity-statement+jwt'): Statement {
    const statement = { ...decodeJwt<Statement>(jwt), jwt, typ: decodeProtectedHeader(jwt).typ }
    ensure(this.hasType(statement, typ), `the statement is of the type ${statement.typ}`)
    ensure(this.isBy(statement, iss), `the statement is by ${statement.iss}`)
    ensure(this.isAbout(statement, sub), `the statement is about ${statement.sub}`)
    ensure(this.hasBegun(statement), 'the statement has no iat in the past')
    ensure(this.isCurrent(statement), 'the statement has no exp in the future')
    ensure(this.understands(statement), 'the statement has an unknown critical claim')
    return statement
  }

  hasType({ typ }: Statement, wanted: string): boolean {
    return typ === wanted
  }

  isBy({ iss }: Statement, id: string): boolean {
    return iss === id
  }

  isAbout({ sub }: Statement, id: string): boolean {
    return sub === id
  }

  hasBegun({ iat }: Statement): boolean {
    return iat <= now()
  }

  isCurrent({ exp }: Statement): boolean {
    return exp > now()
  }

  understands({ crit }: Statement): boolean {
    return crit === undefined
  }

  isSignedBy({ jwt }: Statement, jwks: JSONWebKeySet): Promise<boolean> {
    return compactVerify(jwt, createLocalJWKSet(jwks)).then(Boolean, () => false)
  }

  async #fetch(url: string, iss: string, sub: string): Promise<Statement> {
    const response = await this.#http.fetch(url)
    ensure(response.ok, `${url} answered ${response.status}`)
    return { ...this.read(await response.text(), iss, sub), iss, sub }
  }
}
