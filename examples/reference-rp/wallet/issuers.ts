import type { Http } from '../protocol/http.ts'
import { ensure } from '../refusal.ts'
import { type IssuerMetadata, jsonOf, type ServerMetadata } from './messages.ts'
import type { Trust } from './trust.ts'

type Uses = { http: Http; trust: Trust }

/** Fetches what issuers and their authorization servers say of themselves. */
export class Issuers {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async metadataOf(identifier: string): Promise<IssuerMetadata> {
    const headers = { accept: 'application/jwt, application/json' }
    const response = await this.#uses.http.fetch(this.wellKnown(identifier, 'openid-credential-issuer'), { headers })
    const metadata = response.headers.get('content-type')?.startsWith('application/jwt')
      ? await this.verified(await response.text())
      : await jsonOf<IssuerMetadata>(response, 'the request for the metadata')
    ensure(this.isIssuer(metadata.credential_issuer, identifier), 'the metadata is of another issuer')
    return metadata
  }

  async serverAt(identifier: string): Promise<ServerMetadata> {
    const response = await this.#uses.http.fetch(this.wellKnown(identifier, 'oauth-authorization-server'))
    const metadata = await jsonOf<ServerMetadata>(response, "the request for the server's metadata")
    ensure(this.isServer(metadata.issuer, identifier), 'the metadata is of another server')
    return metadata
  }

  wellKnown(identifier: string, name: string): string {
    const { origin, pathname } = new URL(identifier)
    return `${origin}/.well-known/${name}${pathname.replace(/\/$/, '')}`
  }

  verified(jwt: string): Promise<IssuerMetadata> {
    return this.#uses.trust.claimsOf<IssuerMetadata>(jwt, 'openidvci-issuer-metadata+jwt')
  }

  isIssuer(named: string, asked: string): boolean {
    return named === asked
  }

  isServer(named: string, asked: string): boolean {
    return named === asked
  }
}
