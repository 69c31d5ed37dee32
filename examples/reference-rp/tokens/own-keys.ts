import { createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto'
import { type JWK, type JWTHeaderParameters, SignJWT } from 'jose'
import { type Json, registered, type Settings } from '../settings.ts'

let rsa: KeyObject | undefined
let ec: KeyObject | undefined

export function privateKey(alg: string): KeyObject {
  if (/^[RP]S/.test(alg)) {
    rsa ??= generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey
    return rsa
  }
  ec ??= generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey
  return ec
}

export function signed(claims: Json, header: JWTHeaderParameters): Promise<string> {
  const iat = Math.floor(Date.now() / 1000)
  return new SignJWT({ iat, exp: iat + 60, ...claims })
    .setProtectedHeader({ kid: header.alg, ...header })
    .sign(privateKey(header.alg))
}

export class OwnKeys {
  assertionAlg = 'ES256'
  readonly #settings: Settings

  constructor(settings: Settings) {
    this.#settings = settings
  }

  /** What the RP serves at its jwks_uri. */
  published(): JWK[] {
    const settings = this.#settings
    const encrypting = ['id_token', 'userinfo', 'authorization'].map((use) =>
      registered(settings, `${use}_encrypted_response_alg`),
    )
    const signing = [
      registered(settings, 'token_endpoint_auth_method') === 'private_key_jwt' && this.assertionAlg,
      registered(settings, 'request_object_signing_alg'),
      registered(settings, 'backchannel_authentication_request_signing_alg'),
    ]
    return [...new Set([...encrypting, ...signing])]
      .filter((alg): alg is string => /^(RS|PS|ES|ECDH)/.test(String(alg)))
      .map((alg) => ({
        ...createPublicKey(privateKey(alg)).export({ format: 'jwk' }),
        use: encrypting.includes(alg) ? 'enc' : 'sig',
        kid: alg,
      }))
  }
}
