import { generateKeyPairSync } from 'node:crypto'
import type { JWK } from 'jose'
import { idTokenAlg, usesKeyPair } from '../../../mock-op/messages/client.ts'
import type { Fault, SharedContext } from '../../../mock-op/messages/messages.ts'
import * as needs from '../rp/needs.ts'
import { accepts, type Case, type CaseOptions } from '../rp/rules.ts'
import { afterRestart } from '../rp/scenarios/login.ts'
import { header, idToken } from './edits.ts'

/** The OP publishes the key that signs, then the one that is to follow it, then any for other algorithms. */
type Published = [current: JWK, next: JWK, ...others: JWK[]]

export const withJwks = (
  description: string,
  keys: (published: Published, context: SharedContext) => JWK[],
  token: Fault = idToken(),
  options: CaseOptions = {},
): Case =>
  accepts(
    description,
    { ...token, jwks: (published, context) => keys(published as Published, context) },
    { scenario: afterRestart(), ...options },
  )

const dropKid = header('kid', undefined)
// The JWKS serves every JWT of the login.
export const noKid: Fault = { ...idToken(dropKid), jarm: dropKid, userinfoJwt: dropKid }
export const withoutKid = (key: JWK): JWK => ({ ...key, kid: undefined })

export const oneSigningKey = needs.need(
  ({ client }) =>
    [client.userinfo_signed_response_alg, client.authorization_signed_response_alg].every(
      (alg) => !alg || !usesKeyPair(alg) || alg === idTokenAlg(client),
    ),
  'Applies when UserInfo and JARM responses need no other key than the ID token.',
)

/** A key of the OP's that signs nothing. */
export function spareKey(curve: 'P-256' | 'secp256k1' | 'ed25519' | 'ed448'): JWK {
  const { publicKey } =
    curve === 'ed25519'
      ? generateKeyPairSync(curve)
      : curve === 'ed448'
        ? generateKeyPairSync(curve)
        : generateKeyPairSync('ec', { namedCurve: curve })
  return { ...publicKey.export({ format: 'jwk' }), kid: curve }
}

/** Signing keys of other types than this one's. */
export const ofOtherTypes = ({ kty }: JWK): JWK[] =>
  [spareKey('P-256'), spareKey('ed25519')].filter((key) => key.kty !== kty).map((key) => ({ ...key, use: 'sig' }))

export const withoutAlg = (key: JWK): JWK => ({ ...key, alg: undefined })
