import { calculateJwkThumbprint, EmbeddedJWK, jwtVerify } from 'jose'
import { messageOf } from '../../base/setup-error.ts'
import { hashOf } from '../credentials/disclosures.ts'
import { type Call, isRecent, Refusal, shown } from './call.ts'
import { WALLET_ALGS } from './metadata.ts'

function askForNonce({ ctx, issuance }: Call, isResource: boolean): never {
  const { dpopScheme = 'DPoP' } = issuance.settings
  ctx.set('dpop-nonce', issuance.secrets.dpopNonce)
  if (isResource) ctx.set('www-authenticate', `${dpopScheme} error="use_dpop_nonce"`)
  throw new Refusal('use_dpop_nonce', 'The DPoP proof needs the nonce', isResource ? 401 : 400)
}

/** The thumbprint of the key in the request's DPoP proof, if it has one that verifies. */
export async function dpopKeyOf(call: Call, accessToken?: string): Promise<string | undefined> {
  const { ctx, issuance, event } = call
  const proof = ctx.get('dpop')
  if (!proof) return undefined
  const expect = (holds: unknown, problem: string): void =>
    issuance.expect('dpop', holds, `In the DPoP proof for the ${event.endpoint} endpoint, ${problem}.`)
  const verified = await jwtVerify(proof, EmbeddedJWK, { typ: 'dpop+jwt', algorithms: WALLET_ALGS }).catch((error) =>
    expect(false, messageOf(error)),
  )
  if (!verified) return undefined
  const { htm, htu, iat, jti, ath, nonce } = verified.payload
  expect(htm === ctx.method, `htm is ${shown(htm)}`)
  expect(String(htu).replace(/[?#].*/, '') === event.url, `htu is ${shown(htu)}`)
  expect(isRecent(iat), `iat is ${shown(iat)}`)
  expect(jti && !issuance.usedIds.has(jti), 'jti is absent, or was used before')
  expect(!accessToken || ath === hashOf(accessToken), 'ath is not the hash of the access token')
  issuance.usedIds.add(jti)
  const needsNonce = issuance.settings.dpopNonce === (accessToken ? 'resource' : 'server')
  if (needsNonce && nonce !== issuance.secrets.dpopNonce) askForNonce(call, accessToken !== undefined)
  return calculateJwkThumbprint(verified.protectedHeader.jwk ?? {})
}
