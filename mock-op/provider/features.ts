import type { Lookalike } from '../lookalikes/lookalike.ts'
import type { ClientMetadata } from '../messages/client.ts'

export type FapiProfile = 'fapi1' | 'fapi2'

/** What the config turns on, beyond what the client's metadata implies. */
export interface OptIns {
  fapi?: FapiProfile
  dynamicRegistration?: boolean
  sessionManagement?: boolean
  /** The RP also has the tenant that plays a second provider. */
  secondProvider?: boolean
  /** How the RP registers. The OP is then found through a federation, and not by discovery. */
  federation?: 'automatic' | 'explicit'
  /** How the client learns that its user has answered. */
  ciba?: 'poll' | 'ping'
}

export type Features = OptIns & Record<'par' | 'dpop' | 'mtls' | 'jarm' | 'requestObjects' | 'issParameter', boolean>

/** FAPI 1.0 Advanced 8.6, and FAPI 2.0 5.4.1. */
export const FAPI_ALGS: Record<FapiProfile, string[]> = {
  fapi1: ['PS256', 'ES256'],
  fapi2: ['PS256', 'ES256', 'EdDSA', 'Ed25519'],
}

export const FAPI_ALG_NAMES: Record<FapiProfile, string> = { fapi1: 'PS256 or ES256', fapi2: 'PS256, ES256 or EdDSA' }

export const usesMtls = (client: ClientMetadata): boolean =>
  Boolean(
    client.token_endpoint_auth_method?.endsWith('tls_client_auth') || client.tls_client_certificate_bound_access_tokens,
  )

/** An SDK changes its behaviour for what it finds advertised, so the OP offers only what the client is set up for. */
export function featuresOf(client: ClientMetadata, optIns: OptIns, lookalike?: Lookalike): Features {
  const { fapi, dynamicRegistration, federation, ciba } = optIns
  return {
    ...optIns,
    issParameter: Boolean(fapi || !lookalike || lookalike.sendsIss),
    par: (fapi === 'fapi2' && !ciba) || client.require_pushed_authorization_requests === true,
    dpop: fapi === 'fapi2' || client.dpop_bound_access_tokens === true,
    mtls: usesMtls(client),
    jarm: client.authorization_signed_response_alg !== undefined,
    requestObjects: Boolean(fapi || dynamicRegistration || federation || ciba || client.request_object_signing_alg),
  }
}
