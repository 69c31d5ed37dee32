import type { Http } from '../protocol/http.ts'
import { ensure } from '../refusal.ts'
import type { Issuers } from './issuers.ts'
import { type Deal, type IssuerMetadata, jsonOf, type Offer, PRE_AUTHORIZED } from './messages.ts'

type Uses = { http: Http; issuers: Issuers }

export class Offers {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async resolve(link: string): Promise<Deal> {
    const { issuers } = this.#uses
    const { credential_issuer, credential_configuration_ids, grants = {} } = await this.read(new URL(link).searchParams)
    const [configurationId] = credential_configuration_ids
    const grant = grants[PRE_AUTHORIZED] ?? grants.authorization_code
    ensure(grant && configurationId, 'the offer has no grant or no credential')
    const issuer = await issuers.metadataOf(credential_issuer)
    const [usual = issuer.credential_issuer] = issuer.authorization_servers ?? []
    const { authorization_server: named } = grant
    ensure(!named || this.isListed(named, issuer), 'the issuer does not list the server of the offer')
    return { configurationId, grant, issuer, server: await issuers.serverAt(named ?? usual) }
  }

  async read(query: URLSearchParams): Promise<Offer> {
    const uri = query.get('credential_offer_uri')
    return uri
      ? jsonOf(await this.fetch(uri), 'the request for the offer')
      : JSON.parse(query.get('credential_offer') ?? '')
  }

  fetch(uri: string): Promise<Response> {
    return this.#uses.http.fetch(uri)
  }

  isListed(server: string, { authorization_servers: listed = [] }: IssuerMetadata): boolean {
    return listed.includes(server)
  }
}
