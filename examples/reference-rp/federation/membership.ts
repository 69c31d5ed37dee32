import { createPublicKey } from 'node:crypto'
import type { Metadata } from '../protocol/discovery.ts'
import type { Http } from '../protocol/http.ts'
import { ensure } from '../refusal.ts'
import { type Json, originOf, type Settings } from '../settings.ts'
import { type OwnKeys, privateKey, signed } from '../tokens/own-keys.ts'
import type { Chain, Chains } from './chains.ts'
import type { Policies } from './policies.ts'
import type { Statement, Statements } from './statements.ts'

type Uses = {
  settings: Settings
  http: Http
  ownKeys: OwnKeys
  statements: Statements
  chains: Chains
  policies: Policies
}

export const STATEMENT_TYPE = 'entity-statement+jwt'

/** The RP as a member of a federation. */
export class Membership {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** Its own entity configuration. */
  configuration(aud?: string): Promise<string> {
    const { settings, ownKeys } = this.#uses
    const { clientId, trustAnchor } = settings
    const key = { ...createPublicKey(privateKey('ES256')).export({ format: 'jwk' }), kid: 'ES256' }
    const openid_relying_party = {
      redirect_uris: [`${originOf(settings)}/callback`],
      jwks: { keys: ownKeys.published() },
    }
    const claims = { iss: clientId, sub: clientId, aud, jwks: { keys: [key] }, authority_hints: [trustAnchor] }
    return signed({ ...claims, metadata: { openid_relying_party } }, { alg: 'ES256', typ: STATEMENT_TYPE })
  }

  /** The OP's metadata, and for how long it may be used. */
  async trust(issuer: string): Promise<{ metadata: Metadata; expiresAt: number }> {
    const { settings, chains, policies } = this.#uses
    const chain = await chains.resolve(issuer)
    const metadata = policies.metadataOf(chain)
    ensure(this.isOwnMetadata(metadata, issuer), `the metadata is of ${metadata.issuer}`)
    if (settings.registersExplicitly) await this.#register(String(metadata.federation_registration_endpoint), chain)
    else ensure(this.offersAutomatic(metadata), 'the OP has no automatic registration')
    return { metadata, expiresAt: this.expiryOf(chain) }
  }

  isOwnMetadata(metadata: Json, issuer: string): metadata is Json & Metadata {
    return metadata.issuer === issuer
  }

  offersAutomatic({ client_registration_types_supported: types }: Json): boolean {
    return Array.isArray(types) && types.includes('automatic')
  }

  expiryOf({ leaf, above, anchor }: Chain): number {
    return Math.min(...[leaf, ...above, anchor].map(({ exp }) => exp))
  }

  isForUs({ aud }: Statement): boolean {
    return aud === this.#uses.settings.clientId
  }

  hasOurAnchor({ trust_anchor }: Statement): boolean {
    return trust_anchor === this.#uses.settings.trustAnchor
  }

  async #register(endpoint: string, { leaf, above: [vouching] }: Chain): Promise<void> {
    const { settings, http, statements } = this.#uses
    const headers = { 'content-type': `application/${STATEMENT_TYPE}` }
    const response = await http.fetch(endpoint, { method: 'POST', headers, body: await this.configuration(leaf.sub) })
    ensure(response.ok, `the registration got a ${response.status}`)
    const answer = statements.read(
      await response.text(),
      leaf.sub,
      settings.clientId,
      'explicit-registration-response+jwt',
    )
    ensure(vouching && (await statements.isSignedBy(answer, vouching.jwks)), "the registration is not the OP's")
    ensure(this.isForUs(answer), 'the registration is for another RP')
    ensure(this.hasOurAnchor(answer), 'the registration is under another anchor')
  }
}
