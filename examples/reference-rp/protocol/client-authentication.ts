import { randomUUID } from 'node:crypto'
import { type Params, registered, type Settings } from '../settings.ts'
import { type OwnKeys, signed } from '../tokens/own-keys.ts'
import type { Discovery } from './discovery.ts'

const JWT_BEARER = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer'

type Uses = { settings: Settings; discovery: Discovery; ownKeys: OwnKeys }

export class ClientAuthentication {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** What to add to a request to that URL. */
  async for(url: string): Promise<{ fields: Params; headers?: Params }> {
    const { settings, ownKeys } = this.#uses
    const { clientId: client_id, clientSecret: client_secret } = settings
    const method = registered(settings, 'token_endpoint_auth_method')
    if (method === 'private_key_jwt') {
      const claims = { iss: client_id, sub: client_id, aud: this.assertionAudience(url), jti: randomUUID() }
      const client_assertion = await signed(claims, { alg: ownKeys.assertionAlg })
      return { fields: { client_id, client_assertion, client_assertion_type: JWT_BEARER } }
    }
    if (!client_secret || method === 'tls_client_auth') return { fields: { client_id } }
    if (method === 'client_secret_post') return { fields: { client_id, client_secret } }
    const pair = `${this.encodeForBasic(client_id)}:${this.encodeForBasic(client_secret)}`
    return { fields: { client_id }, headers: { authorization: `Basic ${Buffer.from(pair).toString('base64')}` } }
  }

  assertionAudience(_endpoint: string): string {
    return this.#uses.discovery.metadata.issuer
  }

  encodeForBasic(part: string): string {
    return encodeURIComponent(part)
  }
}
