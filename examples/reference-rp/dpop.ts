import { createHash, createPublicKey, randomUUID } from 'node:crypto'
import type { JWK } from 'jose'
import { type Call, call } from './http.ts'
import { privateKey, signed } from './own-keys.ts'
import type { Rules } from './settings.ts'

/** Makes calls with a DPoP proof, and repeats one when the server asks for a nonce. */
export class Dpop {
  readonly #rules: Rules
  #nonce?: string

  constructor(rules: Rules) {
    this.#rules = rules
  }

  /** `init` is made for each try, since a client assertion is good for only one. */
  async call(url: string, init: () => Promise<Call>, accessToken?: string): Promise<Response> {
    const rules = this.#rules
    const response = await this.#once(url, await init(), accessToken)
    const challenge = accessToken ? (response.headers.get('www-authenticate') ?? '') : await response.clone().text()
    if (response.ok || !challenge.includes('use_dpop_nonce')) return response
    if (rules.has(accessToken ? 'dpop-resource-nonce-ignored' : 'dpop-server-nonce-ignored')) return response
    if (accessToken && rules.has('dpop-scheme-exact') && !challenge.startsWith('DPoP ')) return response
    return this.#once(url, await init(), accessToken)
  }

  async #once(url: string, init: Call, accessToken?: string): Promise<Response> {
    const alg = this.#rules.has('dpop-signed-with-rs256') ? 'RS256' : 'ES256'
    const jwk = createPublicKey(privateKey(alg)).export({ format: 'jwk' }) as JWK
    const ath = accessToken && createHash('sha256').update(accessToken).digest('base64url')
    const dpop = await signed(
      { jti: randomUUID(), htm: init.method ?? 'GET', htu: url, ath, nonce: this.#nonce },
      { alg, typ: 'dpop+jwt', jwk },
    )
    const headers = { ...init.headers, dpop, ...(accessToken && { authorization: `DPoP ${accessToken}` }) }
    const response = await call(url, { ...init, headers }, this.#rules.settings)
    this.#nonce = response.headers.get('dpop-nonce') ?? this.#nonce
    return response
  }
}
