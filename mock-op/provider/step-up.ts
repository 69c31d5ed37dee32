import type { Params } from '../messages/messages.ts'

interface ClaimRequest {
  essential?: boolean
  value?: string
  values?: string[]
}

function claimRequest(request: Params, claim: string): ClaimRequest | undefined {
  try {
    return JSON.parse(request.claims ?? '{}').id_token?.[claim] ?? undefined
  } catch {
    return undefined
  }
}

/** The `acr` values that an authorization request asks for, by `acr_values` or by `claims`. */
export function requestedAcr(request: Params): string[] {
  const { value, values } = claimRequest(request, 'acr') ?? {}
  if (Array.isArray(values)) return values
  return value ? [value] : (request.acr_values?.split(' ') ?? [])
}

/** Core 2 makes `auth_time` required in these two cases. */
export const requiresAuthTime = (request: Params): boolean =>
  request.max_age !== undefined || claimRequest(request, 'auth_time')?.essential === true
