import { createPublicKey } from 'node:crypto'
import type { JWK } from 'jose'
import type { Fetch } from '../http/outbound.ts'
import { type ClientMetadata, DEFAULT_ENC, encryptsWithSecret, isMac } from '../messages/client.ts'
import type { Claims, JwtDraft } from '../messages/messages.ts'
import type { KeyRing } from './keys.ts'
import { secretDerivedKey } from './secret-key.ts'
import { bareClaims, blankDraft, signedByPair, signedBySecret, unsigned } from './signers.ts'

export interface JwtFormat {
  alg: string
  typ?: string
  /** Encrypt the claims themselves, with no JWS around them. */
  bare?: boolean
  encryptionAlg?: string
  encryptionEnc?: string
}

/** Makes valid drafts in the formats that a client registered. */
export class Drafts {
  readonly #keys: KeyRing
  readonly #fetch: Fetch

  constructor(keys: KeyRing, fetch: Fetch) {
    this.#keys = keys
    this.#fetch = fetch
  }

  async valid(client: ClientMetadata, claims: Claims, format: JwtFormat): Promise<JwtDraft> {
    const signed = await this.#signed(client, blankDraft(claims, format.typ), format.alg)
    const draft = format.bare ? bareClaims(signed) : signed
    if (!format.encryptionAlg) return draft
    return { ...draft, encryption: await this.encryption(client, format.encryptionAlg, format.encryptionEnc) }
  }

  async encryption(
    client: ClientMetadata,
    alg: string,
    enc = DEFAULT_ENC,
  ): Promise<NonNullable<JwtDraft['encryption']>> {
    if (encryptsWithSecret(alg)) {
      return { alg, enc, key: secretDerivedKey(client.client_secret ?? '', alg, enc), label: 'the client secret' }
    }
    const usable = (await this.#clientKeys(client)).filter(
      ({ kty, use, crv }) =>
        use !== 'sig' && (alg.startsWith('RSA') ? kty === 'RSA' : kty === 'EC' || crv === 'X25519'),
    )
    const jwk = usable.find((key) => key.alg === alg) ?? usable.find((key) => key.use === 'enc') ?? usable[0]
    if (!jwk) throw new Error(`the client's jwks or jwks_uri has no key for ${alg}`)
    const key = createPublicKey({ key: { ...jwk }, format: 'jwk' })
    return { alg, enc, kid: jwk.kid, key, label: "the RP's public key" }
  }

  async #signed(client: ClientMetadata, draft: JwtDraft, alg: string): Promise<JwtDraft> {
    if (alg === 'none') return unsigned(draft)
    if (isMac(alg)) return signedBySecret(draft, alg, Buffer.from(client.client_secret ?? ''), 'the client secret')
    return signedByPair(draft, await this.#keys.get(alg), "the OP's published key")
  }

  // Never cached: an RP may make new keys each time it is restarted.
  async #clientKeys(client: ClientMetadata): Promise<JWK[]> {
    if (!client.jwks_uri) return client.jwks?.keys ?? []
    const response = await this.#fetch(client.jwks_uri)
    if (!response.ok) throw new Error(`the client's jwks_uri answered ${response.status}`)
    const { keys = [] }: { keys?: JWK[] } = await response.json()
    return keys
  }
}
