import { X509Certificate } from 'node:crypto'
import { importJWK, type JWTHeaderParameters, type JWTPayload, jwtVerify } from 'jose'
import { membersOf } from '../../base/members.ts'
import { messageOf } from '../../base/setup-error.ts'
import type { Params } from '../messages/messages.ts'
import { type Call, type Endpoint, isRecent, shown } from './call.ts'
import { WALLET_ALGS } from './metadata.ts'

/** The mock knows no wallet provider, so it takes any certificate. */
function certifiedKey({ x5c: [leaf] = [] }: JWTHeaderParameters): X509Certificate['publicKey'] {
  if (!leaf) throw new Error('it has no x5c')
  return new X509Certificate(Buffer.from(leaf, 'base64')).publicKey
}

async function verified({ ctx, base }: Call): Promise<{ clientId?: string; proof: JWTPayload }> {
  const { payload: attestation } = await jwtVerify(ctx.get('oauth-client-attestation'), certifiedKey, {
    typ: 'oauth-client-attestation+jwt',
    algorithms: WALLET_ALGS,
    requiredClaims: ['sub', 'exp', 'cnf'],
  })
  const { payload: proof } = await jwtVerify(
    ctx.get('oauth-client-attestation-pop'),
    ({ alg }) => importJWK(membersOf(membersOf(attestation.cnf).jwk), alg),
    { typ: 'oauth-client-attestation-pop+jwt', algorithms: WALLET_ALGS, audience: base, requiredClaims: ['jti'] },
  ).catch((error) => {
    throw new Error(`in its proof of possession, ${messageOf(error)}`)
  })
  return { clientId: attestation.sub, proof }
}

/** The client that a pushed request or a token request says it is from. Nothing for an anonymous one. */
export async function clientOf(call: Call, params: Params): Promise<string | undefined> {
  const { ctx, issuance, event } = call
  const request = `the request to the ${event.endpoint} endpoint`
  if (!ctx.get('oauth-client-attestation')) {
    if (params.client_assertion || params.client_secret || ctx.get('authorization'))
      issuance.habits.hasOwnAuthentication = true
    issuance.expect('attestation', false, `There is no attestation in ${request}.`)
    return params.client_id
  }
  const expect = (holds: unknown, problem: string): void =>
    issuance.expect('attestation', holds, `The attestation in ${request} is invalid: ${problem}.`)
  const { clientId, proof } = (await verified(call).catch((error) => expect(false, messageOf(error)))) ?? {}
  if (!proof) return params.client_id
  expect((params.client_id ?? clientId) === clientId, `its sub is ${shown(clientId)}, and not the client_id`)
  expect(isRecent(proof.iat), `the iat of its proof is ${shown(proof.iat)}`)
  expect(!issuance.usedIds.has(proof.jti), 'the jti of its proof was used before')
  issuance.usedIds.add(proof.jti)
  const hasChallenge = proof.challenge === issuance.secrets.challenge
  issuance.expect('challenge', hasChallenge, `The proof of possession in ${request} lacks the challenge.`)
  return clientId
}

export const challenge: Endpoint = ({ ctx, issuance }) => {
  ctx.body = { attestation_challenge: issuance.secrets.challenge }
}
