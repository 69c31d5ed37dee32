import { SetupError } from '../../base/setup-error.ts'
import { FAPI_ALG_NAMES, FAPI_ALGS } from '../../mock-op/provider/features.ts'
import { isFapi, type Profile } from '../../suites/kit/levels.ts'
import type { ProviderTarget } from './target.ts'

/** A FAPI profile turns on the OP's features for it, and allows only its algorithms. */
export function underProfile<T extends ProviderTarget>(target: T, profile?: Profile): T {
  if (!isFapi(profile)) return target
  const client = { id_token_signed_response_alg: 'PS256', ...target.client }
  const banned = Object.entries(client).find(
    ([key, alg]) => alg && /_(signed_response|signing)_alg$/.test(key) && !FAPI_ALGS[profile].includes(String(alg)),
  )
  if (banned)
    throw new SetupError(
      `"client.${banned[0]}" is ${banned[1]}, which the ${profile} profile does not allow. Use ${FAPI_ALG_NAMES[profile]}.`,
    )
  return { ...target, client, optIns: { ...target.optIns, fapi: profile } }
}
