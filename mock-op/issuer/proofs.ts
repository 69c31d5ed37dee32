import { calculateJwkThumbprint, compactVerify, decodeJwt, EmbeddedJWK, exportJWK, type JWK } from 'jose'
import { membersOf } from '../../base/members.ts'
import { messageOf } from '../../base/setup-error.ts'
import type { Claims } from '../messages/messages.ts'
import { type Endpoint, isRecent, Refusal, refuseUnless, shown } from './call.ts'
import { type Issuance, unguessable } from './issuance.ts'
import { batchSizeOf, WALLET_ALGS } from './metadata.ts'

const MAX_NONCES = 100

export const nonce: Endpoint = ({ ctx, issuance: { nonces } }) => {
  refuseUnless(nonces.size < MAX_NONCES, 'invalid_request', 'Too many nonces were asked for')
  const fresh = unguessable()
  nonces.add(fresh)
  ctx.body = { c_nonce: fresh }
}

async function provenKey(issuance: Issuance, proof: string): Promise<JWK> {
  const { protectedHeader, key } = await compactVerify(proof, EmbeddedJWK)
  const { typ, alg, kid, x5c } = protectedHeader
  const { iss, aud, iat, nonce } = decodeJwt(proof)
  const expect = (holds: unknown, problem: string): void =>
    issuance.expect('proof', holds, `In the key proof, ${problem}.`)
  expect(typ === 'openid4vci-proof+jwt', `typ is ${shown(typ)}`)
  expect(WALLET_ALGS.includes(alg), `alg is ${shown(alg)}, which the metadata does not list`)
  expect(kid === undefined && x5c === undefined, 'kid or x5c stands beside jwk')
  expect(aud === issuance.issuer, `aud is ${shown(aud)}, and not the credential issuer`)
  expect(isRecent(iat), `iat is ${shown(iat)}, and not the present time in seconds`)
  const { clientId } = issuance.token ?? {}
  // Basic credentials or an assertion may have named the client, and the mock reads neither.
  const isUnknown = clientId === undefined && issuance.habits.hasOwnAuthentication
  expect(
    iss === undefined || iss === clientId || isUnknown,
    `iss is ${shown(iss)}, and the client_id is ${shown(clientId)}`,
  )
  const isFresh = issuance.nonces.has(String(nonce))
  if (issuance.settings.expiresNonces) refuseUnless(isFresh, 'invalid_nonce', 'The nonce has expired')
  expect(isFresh, `nonce is ${shown(nonce)}, and not one from the nonce endpoint`)
  return exportJWK(key)
}

function proofsIn(issuance: Issuance, { proofs, proof }: Claims): string[] {
  const { jwt: listed } = membersOf(proofs)
  if (Array.isArray(listed) && listed.length > 0) return listed.map(String)
  const { jwt: single } = membersOf(proof)
  refuseUnless(single, 'invalid_proof', 'The request has no proofs of the type jwt')
  issuance.expect('proof', false, 'The request has the proof of earlier drafts, and no proofs.')
  return [String(single)]
}

/** The keys to issue a credential for, each once. */
export async function provenKeys(issuance: Issuance, request: Claims): Promise<JWK[]> {
  if (issuance.settings.expiresNonces && !issuance.hasExpiredNonces) issuance.nonces.clear()
  issuance.hasExpiredNonces = true
  const proofs = proofsIn(issuance, request)
  const limit = batchSizeOf(issuance)
  issuance.expect(
    'batch',
    proofs.length <= limit,
    `The request has ${proofs.length} proofs, and the metadata allows ${limit}.`,
  )
  const keys = new Map<string, JWK>()
  for (const proof of proofs.slice(0, limit)) {
    const key = await provenKey(issuance, proof).catch((error) => {
      throw error instanceof Refusal
        ? error
        : new Refusal('invalid_proof', `A key proof is invalid: ${messageOf(error)}`)
    })
    keys.set(await calculateJwkThumbprint(key), key)
  }
  issuance.habits.proofs = proofs.length
  issuance.habits.repeatsKey = keys.size < Math.min(proofs.length, limit)
  return [...keys.values()]
}
