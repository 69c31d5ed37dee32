import { createHash } from 'node:crypto'
import { compactDecrypt, decodeProtectedHeader } from 'jose'
import { ensure, Unreadable } from '../refusal.ts'
import { registered, type Settings } from '../settings.ts'
import { privateKey } from './own-keys.ts'

type Use = 'id_token' | 'userinfo' | 'authorization'

const KEY_BYTES: Record<string, number> = {
  'A128CBC-HS256': 32,
  'A192CBC-HS384': 48,
  'A256CBC-HS512': 64,
  A128: 16,
  A192: 24,
  A256: 32,
}

/** Core 10.2. */
export function keyFromSecret(secret: string, name: string): Uint8Array {
  const bytes = KEY_BYTES[name] ?? KEY_BYTES[name.slice(0, 4)] ?? 0
  const hash = bytes > 48 ? 'sha512' : bytes > 32 ? 'sha384' : 'sha256'
  return createHash(hash).update(secret).digest().subarray(0, bytes)
}

export const isEncrypted = (token: string): boolean => token.split('.').length === 5

export class Decryption {
  readonly #settings: Settings

  constructor(settings: Settings) {
    this.#settings = settings
  }

  /** The plaintext of a token that the client registered encryption for, and any other token as it is. */
  async opened(token: string, use: Use): Promise<string> {
    const alg = registered(this.#settings, `${use}_encrypted_response_alg`)
    if (!alg) return token
    const enc = registered(this.#settings, `${use}_encrypted_response_enc`) ?? 'A128CBC-HS256'
    ensure(isEncrypted(token), 'the token is not encrypted')
    const header = decodeProtectedHeader(token)
    ensure(header.alg === alg && header.enc === enc, `the token is encrypted with ${header.alg} and ${header.enc}`)
    return this.decrypted(token)
  }

  async decrypted(token: string): Promise<string> {
    const { alg = '', enc = '' } = decodeProtectedHeader(token)
    const key = /^(RSA|ECDH)/.test(alg)
      ? privateKey(alg)
      : keyFromSecret(this.#settings.clientSecret ?? '', alg === 'dir' ? enc : alg)
    try {
      return Buffer.from((await compactDecrypt(token, key)).plaintext).toString()
    } catch {
      throw new Unreadable('the token cannot be decrypted')
    }
  }
}
