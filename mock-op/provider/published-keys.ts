import {
  type ClientMetadata,
  encryptsWithSecret,
  keyPairAlg,
  unregisteredAlg,
  usesKeyPair,
} from '../messages/client.ts'
import type { KeyPair, KeyRing } from '../tokens/keys.ts'
import type { Features } from './features.ts'

/** The key that signs ID tokens, the one that is to follow it, and one for each other algorithm in play. */
export function keysToPublish(keys: KeyRing, client: ClientMetadata, { fapi }: Features): Promise<KeyPair[]> {
  const main = keyPairAlg(client)
  // An algorithm that the RP must refuse has a real key, so that only the RP's own list of algorithms can refuse it.
  const others = [
    client.userinfo_signed_response_alg,
    client.authorization_signed_response_alg,
    fapi && 'RS256',
    unregisteredAlg(client),
  ]
  const more = [...new Set(others)].filter(
    (alg): alg is string => typeof alg === 'string' && alg !== main && usesKeyPair(alg),
  )
  return Promise.all([keys.get(main), keys.get(main, 'next'), ...more.map((alg) => keys.get(alg))])
}

export async function keysForRequests(
  keys: KeyRing,
  { request_object_encryption_alg: alg }: ClientMetadata,
): Promise<KeyPair[]> {
  if (!alg || encryptsWithSecret(alg)) return []
  const pair = await keys.get(alg.startsWith('RSA') ? 'RS256' : 'ES256', 'encryption')
  return [{ ...pair, alg, jwk: { ...pair.jwk, use: 'enc', alg } }]
}
