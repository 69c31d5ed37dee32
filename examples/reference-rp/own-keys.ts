import { createHash, createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto'
import { compactDecrypt, decodeProtectedHeader, type JWK, type JWTHeaderParameters, SignJWT } from 'jose'
import { ensure, type Json, type Rules } from './settings.ts'
import { Unreadable } from './signature.ts'

const made: { rsa?: KeyObject; ec?: KeyObject } = {}

export function privateKey(alg: string): KeyObject {
  const isRsa = /^[RP]S/.test(alg)
  if (isRsa) made.rsa ??= generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey
  else made.ec ??= generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey
  return (isRsa ? made.rsa : made.ec) as KeyObject
}

/** What the RP serves at its jwks_uri. */
export function publicKeys(rules: Rules): JWK[] {
  const encrypting = ['id_token', 'userinfo'].map((use) => rules.registered(`${use}_encrypted_response_alg`))
  const signing = [
    rules.registered('token_endpoint_auth_method') === 'private_key_jwt' && assertionAlg(rules),
    rules.registered('request_object_signing_alg'),
  ]
  return [...new Set([...encrypting, ...signing])]
    .filter((alg): alg is string => /^(RS|PS|ES|ECDH)/.test(String(alg)))
    .map((alg) => ({
      ...createPublicKey(privateKey(alg)).export({ format: 'jwk' }),
      use: encrypting.includes(alg) ? 'enc' : 'sig',
      kid: alg,
    }))
}

export const assertionAlg = (rules: Rules): string => (rules.has('assertion-signed-with-rs256') ? 'RS256' : 'ES256')

export function signed(claims: Json, header: JWTHeaderParameters): Promise<string> {
  return new SignJWT(claims)
    .setProtectedHeader({ kid: header.alg, ...header })
    .setIssuedAt()
    .setExpirationTime('1m')
    .sign(privateKey(header.alg))
}

const KEY_BYTES: Record<string, number> = {
  'A128CBC-HS256': 32,
  'A192CBC-HS384': 48,
  'A256CBC-HS512': 64,
  A128: 16,
  A192: 24,
  A256: 32,
}

/** Core 10.2. */
function keyFromSecret(secret: string, name: string): Uint8Array {
  const bytes = KEY_BYTES[name] ?? KEY_BYTES[name.slice(0, 4)] ?? 0
  const hash = bytes > 48 ? 'sha512' : bytes > 32 ? 'sha384' : 'sha256'
  return createHash(hash).update(secret).digest().subarray(0, bytes)
}

/** The plaintext of a token that the client registered encryption for, and any other token as it is. */
export async function decrypt(token: string, use: 'id_token' | 'userinfo', rules: Rules): Promise<string> {
  const registeredAlg = rules.registered(`${use}_encrypted_response_alg`)
  const registeredEnc = rules.registered(`${use}_encrypted_response_enc`) ?? 'A128CBC-HS256'
  if (!registeredAlg || rules.has('never-decrypts')) return token
  const lax = rules.has('encryption-unchecked')
  if (token.split('.').length !== 5) {
    ensure(lax, 'the token is not encrypted')
    return token
  }
  const { alg = '', enc = '' } = decodeProtectedHeader(token)
  ensure(lax || (alg === registeredAlg && enc === registeredEnc), `the token is encrypted with ${alg} and ${enc}`)
  const key = /^(RSA|ECDH)/.test(alg)
    ? privateKey(alg)
    : keyFromSecret(rules.settings.clientSecret ?? '', alg === 'dir' ? enc : alg)
  try {
    return Buffer.from((await compactDecrypt(token, key)).plaintext).toString()
  } catch {
    throw new Unreadable('the token cannot be decrypted')
  }
}
