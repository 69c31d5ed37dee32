import { SetupError } from '../../base/setup-error.ts'
import { FAPI_ALGS } from '../../mock-op/provider/features.ts'
import type { Profile } from '../../suites/kit/levels.ts'
import type { ProviderTarget } from './target.ts'

/** The fapi2 profile turns on the OP's FAPI features, and allows only the algorithms of FAPI 2.0 5.4.1. */
export function underProfile<T extends ProviderTarget>(target: T, profile?: Profile): T {
  if (profile !== 'fapi2') return target
  const client = { id_token_signed_response_alg: 'PS256', ...target.client }
  const banned = Object.entries(client).find(
    ([key, alg]) => /_(signed_response|signing)_alg$/.test(key) && !FAPI_ALGS.includes(String(alg)),
  )
  if (banned)
    throw new SetupError(
      `"client.${banned[0]}" is ${banned[1]}, which the fapi2 profile does not allow. Use PS256, ES256 or EdDSA.`,
    )
  return { ...target, client, optIns: { ...target.optIns, fapi: true } }
}
