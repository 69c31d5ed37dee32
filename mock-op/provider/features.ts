import type { Lookalike } from '../lookalikes/lookalike.ts'
import type { ClientMetadata } from '../messages/client.ts'

/** What the config turns on, beyond what the client's metadata implies. */
export interface OptIns {
  fapi?: boolean
  dynamicRegistration?: boolean
  sessionManagement?: boolean
}

export type Features = Record<
  keyof OptIns | 'par' | 'dpop' | 'mtls' | 'jarm' | 'requestObjects' | 'issParameter',
  boolean
>

export const FAPI_ALGS = ['PS256', 'ES256', 'EdDSA', 'Ed25519']

export const usesMtls = (client: ClientMetadata): boolean =>
  Boolean(
    client.token_endpoint_auth_method?.endsWith('tls_client_auth') || client.tls_client_certificate_bound_access_tokens,
  )

/** An SDK changes its behaviour for what it finds advertised, so the OP offers only what the client is set up for. */
export function featuresOf(
  client: ClientMetadata,
  { fapi = false, dynamicRegistration = false, sessionManagement = false }: OptIns,
  lookalike?: Lookalike,
): Features {
  return {
    fapi,
    dynamicRegistration,
    sessionManagement,
    issParameter: fapi || !lookalike || lookalike.sendsIss === true,
    par: fapi || client.require_pushed_authorization_requests === true,
    dpop: fapi || client.dpop_bound_access_tokens === true,
    mtls: usesMtls(client),
    jarm: client.authorization_signed_response_alg !== undefined,
    requestObjects: fapi || dynamicRegistration || client.request_object_signing_alg !== undefined,
  }
}
