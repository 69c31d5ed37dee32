import { CompactEncrypt, compactDecrypt, exportJWK, generateKeyPair, importJWK } from 'jose'
import type { Dpop } from '../protocol/dpop.ts'
import type { Http } from '../protocol/http.ts'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import type { CredentialResponse, IssuerMetadata, Tokens } from './messages.ts'
import type { WalletSettings } from './settings.ts'

type Uses = { settings: WalletSettings; http: Http; dpop: Dpop }

const [ALG, ENC] = ['ECDH-ES', 'A256GCM']

/** Makes the requests that need the access token. */
export class Channel {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  post(url: string, { access_token }: Tokens, body: string, type = 'application/json'): Promise<Response> {
    const { settings, http, dpop } = this.#uses
    const call = { method: 'POST', headers: { 'content-type': type, authorization: `Bearer ${access_token}` }, body }
    return settings.dpop ? dpop.call(url, async () => call, access_token) : http.fetch(url, call)
  }

  mustEncrypt({ credential_request_encryption: encryption }: IssuerMetadata): boolean {
    return encryption?.encryption_required === true
  }

  /** An error comes back as the answer. */
  async ask(url: string, issuer: IssuerMetadata, tokens: Tokens, request: Json): Promise<CredentialResponse> {
    if (!this.mustEncrypt(issuer)) return (await this.post(url, tokens, JSON.stringify(request))).json()
    const [theirs] = issuer.credential_request_encryption?.jwks.keys ?? []
    ensure(theirs, 'the issuer has no key to encrypt to')
    const own = await generateKeyPair(ALG)
    const credential_response_encryption = { jwk: { ...(await exportJWK(own.publicKey)), alg: ALG }, enc: ENC }
    const jwe = await new CompactEncrypt(Buffer.from(JSON.stringify({ ...request, credential_response_encryption })))
      .setProtectedHeader({ alg: ALG, enc: ENC, kid: theirs.kid })
      .encrypt(await importJWK(theirs))
    const response = await this.post(url, tokens, jwe, 'application/jwt')
    if (!response.ok) return response.json()
    return JSON.parse(Buffer.from((await compactDecrypt(await response.text(), own.privateKey)).plaintext).toString())
  }
}
