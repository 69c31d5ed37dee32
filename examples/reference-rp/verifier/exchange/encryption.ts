import { compactDecrypt, exportJWK, generateKeyPair } from 'jose'
import { random } from '../../protocol/random.ts'
import { ensure, Unreadable } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import { membersOf } from '../jwt.ts'
import type { EncryptionKey, Transaction } from './transactions.ts'

const KEY_AGREEMENT = 'ECDH-ES'
const CIPHERS = ['A128GCM', 'A256GCM']

/** Of the wallet's response. */
export class Encryption {
  async newKey(): Promise<EncryptionKey> {
    const { privateKey, publicKey } = await generateKeyPair(KEY_AGREEMENT)
    return { privateKey, jwk: { ...(await exportJWK(publicKey)), use: 'enc', alg: KEY_AGREEMENT, kid: random() } }
  }

  metadataFor({ jwk }: EncryptionKey): Json {
    return { jwks: { keys: [jwk] }, encrypted_response_enc_values_supported: CIPHERS }
  }

  /** The parameters of a response. Only an error may come in the clear when encryption was asked for. */
  async open(sent: Json, { key }: Transaction): Promise<Json> {
    if (!key || sent.error) return sent
    ensure(typeof sent.response === 'string', 'the response is not encrypted')
    try {
      const { plaintext } = await compactDecrypt(sent.response, key.privateKey, {
        keyManagementAlgorithms: [KEY_AGREEMENT],
        contentEncryptionAlgorithms: this.ciphers(),
      })
      return membersOf(JSON.parse(Buffer.from(plaintext).toString()))
    } catch {
      throw new Unreadable('the response cannot be decrypted')
    }
  }

  ciphers(): string[] {
    return CIPHERS
  }
}
