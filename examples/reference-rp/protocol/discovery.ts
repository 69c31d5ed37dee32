import { ensure } from '../refusal.ts'
import type { Http } from './http.ts'

export interface Metadata {
  issuer: string
  authorization_endpoint: string
  token_endpoint: string
  userinfo_endpoint: string
  jwks_uri: string
  end_session_endpoint: string
  introspection_endpoint?: string
  registration_endpoint?: string
  backchannel_authentication_endpoint?: string
  check_session_iframe?: string
  pushed_authorization_request_endpoint?: string
  mtls_endpoint_aliases?: Record<string, string>
  id_token_signing_alg_values_supported: string[]
  authorization_response_iss_parameter_supported?: boolean
}

interface Federation {
  trust(issuer: string): Promise<{ metadata: Metadata; expiresAt: number }>
}

export class Discovery {
  readonly #http: Http
  readonly #federation?: Federation
  #own?: Metadata
  /** In seconds since the epoch. */
  expiresAt = Number.POSITIVE_INFINITY

  constructor(http: Http, federation?: Federation) {
    this.#http = http
    this.#federation = federation
  }

  /** Of the RP's own provider. */
  get metadata(): Metadata {
    ensure(this.#own, 'the provider has not been discovered')
    return this.#own
  }

  async adopt(issuer: string): Promise<void> {
    const trusted = await this.#federation?.trust(issuer)
    this.#own = trusted?.metadata ?? (await this.discover(issuer))
    this.expiresAt = trusted?.expiresAt ?? this.expiresAt
  }

  async discover(issuer: string): Promise<Metadata> {
    const response = await this.#http.fetch(`${this.baseOf(issuer)}/.well-known/openid-configuration`)
    ensure(response.ok, `discovery answered ${response.status}`)
    const metadata: Metadata = await response.json()
    ensure(this.isFor(issuer, metadata), `the discovery document is for ${metadata.issuer}`)
    return metadata
  }

  baseOf(issuer: string): string {
    return issuer.replace(/\/$/, '')
  }

  isFor(issuer: string, metadata: Metadata): boolean {
    return metadata.issuer === issuer
  }
}
