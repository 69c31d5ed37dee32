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
