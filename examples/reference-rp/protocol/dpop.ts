import { createHash, createPublicKey, randomUUID } from 'node:crypto'
import { privateKey, signed } from '../tokens/own-keys.ts'
import type { Call, Http } from './http.ts'

/** Makes calls with a DPoP proof, and repeats one when the server asks for a nonce. */
export class Dpop {
  alg = 'ES256'
  readonly #http: Http
  #nonce?: string

  constructor(http: Http) {
    this.#http = http
  }

  /** `init` is made for each try, since a client assertion is good for only one. */
  async call(url: string, init: () => Promise<Call>, accessToken?: string): Promise<Response> {
    const response = await this.#once(url, await init(), accessToken)
    if (response.ok) return response
    const wantsNonce = accessToken
      ? this.resourceWantsNonce(response.headers.get('www-authenticate') ?? '')
      : this.serverWantsNonce(await response.clone().text())
    return wantsNonce ? this.#once(url, await init(), accessToken) : response
  }

  serverWantsNonce(body: string): boolean {
    return body.includes('use_dpop_nonce')
  }

  resourceWantsNonce(challenge: string): boolean {
    return challenge.includes('use_dpop_nonce')
  }

  async #once(url: string, init: Call, accessToken?: string): Promise<Response> {
    const { alg } = this
    const jwk = createPublicKey(privateKey(alg)).export({ format: 'jwk' })
    const ath = accessToken && createHash('sha256').update(accessToken).digest('base64url')
    const dpop = await signed(
      { jti: randomUUID(), htm: init.method ?? 'GET', htu: url, ath, nonce: this.#nonce },
      { alg, typ: 'dpop+jwt', jwk },
    )
    const headers = { ...init.headers, dpop, ...(accessToken && { authorization: `DPoP ${accessToken}` }) }
    const response = await this.#http.fetch(url, { ...init, headers })
    this.#nonce = response.headers.get('dpop-nonce') ?? this.#nonce
    return response
  }
}
