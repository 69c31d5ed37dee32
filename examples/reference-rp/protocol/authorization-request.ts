import { createHash, randomUUID } from 'node:crypto'
import { CompactEncrypt, type JWK, UnsecuredJWT } from 'jose'
import { ensure } from '../refusal.ts'
import { type Json, originOf, type Params, registered, type Settings } from '../settings.ts'
import { keyFromSecret } from '../tokens/decryption.ts'
import { publicKeyOf } from '../tokens/key-set.ts'
import { signed } from '../tokens/own-keys.ts'
import type { Discovery } from './discovery.ts'
import type { Http } from './http.ts'
import type { OpClient } from './op-client.ts'
import { random } from './random.ts'

export interface PendingLogin {
  request: Params
  verifier: string
  /** Of the provider that it began at. */
  issuer?: string
  returnTo?: string
}

type Uses = { settings: Settings; http: Http; discovery: Discovery; op: OpClient }

export class AuthorizationRequests {
  readonly #uses: Uses
  /** Request objects that wait to be fetched, by their ID. */
  readonly hosted = new Map<string, string>()

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async begin(): Promise<{ url: string; pending: PendingLogin }> {
    const { settings, discovery } = this.#uses
    const verifier = this.newVerifier()
    const wanted = Object.entries({ ...this.usualParams(verifier), ...settings.request })
    const request = Object.fromEntries(
      wanted.flatMap(([name, value]) => (typeof value === 'string' ? [[name, value]] : [])),
    )
    if (request.code_challenge) request.code_challenge_method = 'S256'
    const params = await this.pushed(await this.asRequestObject(request))
    const url = `${discovery.metadata.authorization_endpoint}?${new URLSearchParams(params)}`
    return { url, pending: { request, verifier } }
  }

  newVerifier(): string {
    return random() + random()
  }

  usualParams(verifier: string): Partial<Params> {
    const { settings } = this.#uses
    const hasOwnCallback = settings.hasTwoCallbacks && settings.issuer === settings.secondIssuer
    return {
      client_id: settings.clientId,
      redirect_uri: `${originOf(settings)}/callback${hasOwnCallback ? '/second' : ''}`,
      response_type: 'code',
      scope: 'openid profile email',
      state: random(),
      nonce: random(),
      resource: settings.callsResource ? settings.resource : undefined,
      code_challenge: createHash('sha256').update(verifier).digest('base64url'),
    }
  }

  /** Where the client registered for request objects. */
  async asRequestObject(request: Params): Promise<Params> {
    const { settings, discovery } = this.#uses
    const alg = registered(settings, 'request_object_signing_alg')
    if (!alg) return request
    const client_id = settings.clientId
    const claims = { ...request, ...this.objectClaims(discovery.metadata.issuer) }
    const jwt = await this.#encrypted(
      alg === 'none' ? new UnsecuredJWT(claims).encode() : await signed(claims, { alg }),
    )
    // Core 6.1 wants these beside the object too. A pushed request has no need of them.
    const { response_type = '', scope = '' } = request
    const beside: Params = discovery.metadata.pushed_authorization_request_endpoint
      ? { client_id }
      : { client_id, response_type, scope }
    if (!settings.requestByReference) return { ...beside, request: jwt }
    const id = randomUUID()
    this.hosted.set(id, jwt)
    return { ...beside, request_uri: `${originOf(settings)}/request?id=${id}` }
  }

  objectClaims(aud: string): Json {
    return { iss: this.#uses.settings.clientId, aud, nbf: Math.floor(Date.now() / 1000), jti: randomUUID() }
  }

  /** Where the client registered for that too. */
  async #encrypted(jwt: string): Promise<string> {
    const { settings, discovery, http } = this.#uses
    const alg = registered(settings, 'request_object_encryption_alg')
    if (!alg) return jwt
    const enc = registered(settings, 'request_object_encryption_enc') ?? 'A128CBC-HS256'
    const { keys }: { keys: JWK[] } = await (await http.fetch(discovery.metadata.jwks_uri)).json()
    const jwk = keys.find((key) => key.use === 'enc' && key.alg === alg)
    const key = jwk ? publicKeyOf(jwk) : keyFromSecret(settings.clientSecret ?? '', alg === 'dir' ? enc : alg)
    return new CompactEncrypt(Buffer.from(jwt)).setProtectedHeader({ alg, enc, kid: jwk?.kid, cty: 'JWT' }).encrypt(key)
  }

  /** Where the OP takes pushed requests. */
  async pushed(params: Params): Promise<Params> {
    const { settings, discovery, op } = this.#uses
    if (!discovery.metadata.pushed_authorization_request_endpoint) return params
    const response = await op.post('pushed_authorization_request_endpoint', params)
    ensure(response.ok, `the pushed request got a ${response.status}`)
    const { request_uri } = await response.json()
    return { client_id: settings.clientId, request_uri }
  }
}
