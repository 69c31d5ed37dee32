import { decodeJwt } from 'jose'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import type { ClaimChecks } from '../tokens/claims.ts'
import { KeySet } from '../tokens/key-set.ts'
import type { Signatures } from '../tokens/signature.ts'
import type { Discovery } from './discovery.ts'
import type { Http } from './http.ts'

interface Source {
  JWT?: string
  endpoint?: string
  access_token?: string
}

interface WithSources extends Json {
  _claim_names?: Record<string, string>
  _claim_sources?: Record<string, Source>
}

type Uses = { http: Http; discovery: Discovery; signatures: Signatures; claims: ClaimChecks }

/** Aggregated and distributed claims. */
export class ClaimSources {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** The claims, with those of each source that holds. */
  async resolved({ _claim_names = {}, _claim_sources = {}, ...own }: WithSources): Promise<Json> {
    const found = Object.entries(_claim_names).map(async ([name, source]) => {
      const value = (await this.#claimsFrom(_claim_sources[source] ?? {}).catch((): Json => ({})))[name]
      return value === undefined ? [] : [[name, value]]
    })
    return { ...own, ...Object.fromEntries((await Promise.all(found)).flat()) }
  }

  async verified(jwt: string): Promise<Json> {
    const { http, discovery, signatures } = this.#uses
    const issuer = String(decodeJwt(jwt).iss)
    const isTrusted = new URL(issuer).origin === new URL(discovery.metadata.issuer).origin
    ensure(isTrusted, 'the Claims Provider is not a trusted one')
    const { jwks_uri } = await discovery.discover(issuer)
    const alg = signatures.registeredAlg('id_token')
    const { claims } = await signatures.verify(
      jwt,
      /^(HS|none)/.test(alg) ? 'RS256' : alg,
      new KeySet(http, () => jwks_uri),
    )
    this.checkExpiry(claims, issuer)
    return claims
  }

  checkExpiry(claims: Json, issuer: string): void {
    this.#uses.claims.check(claims, { issuer }, ['exp'])
  }

  async #claimsFrom({ JWT, endpoint = '', access_token }: Source): Promise<Json> {
    if (JWT !== undefined) return this.verified(JWT)
    const response = await this.#uses.http.fetch(endpoint, { headers: { authorization: `Bearer ${access_token}` } })
    return this.verified(await response.text())
  }
}
