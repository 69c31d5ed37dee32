import type { JWK } from 'jose'

/** Client metadata, by the names of OpenID Connect Dynamic Client Registration. */
export interface ClientMetadata {
  client_id: string
  client_secret?: string
  redirect_uris: string[]
  response_types?: string[]
  grant_types?: string[]
  token_endpoint_auth_method?: string
  subject_type?: string
  jwks?: { keys: JWK[] }
  jwks_uri?: string
  id_token_signed_response_alg?: string
  id_token_encrypted_response_alg?: string
  id_token_encrypted_response_enc?: string
  userinfo_signed_response_alg?: string
  userinfo_encrypted_response_alg?: string
  userinfo_encrypted_response_enc?: string
  default_acr_values?: string[]
  default_max_age?: number
  require_auth_time?: boolean
}

export const RESPONSE_TYPES = [
  'code',
  'id_token',
  'id_token token',
  'code id_token',
  'code token',
  'code id_token token',
] as const

export const SIGNING_ALGS = [
  ...['HS256', 'HS384', 'HS512', 'RS256', 'RS384', 'RS512'],
  ...['PS256', 'PS384', 'PS512', 'ES256', 'ES384', 'ES512', 'EdDSA', 'Ed25519'],
]

export const ENCRYPTION_ALGS = [
  ...['RSA-OAEP', 'RSA-OAEP-256', 'RSA-OAEP-384', 'RSA-OAEP-512'],
  ...['ECDH-ES', 'ECDH-ES+A128KW', 'ECDH-ES+A192KW', 'ECDH-ES+A256KW'],
  ...['A128KW', 'A192KW', 'A256KW', 'A128GCMKW', 'A192GCMKW', 'A256GCMKW', 'dir'],
]

export const ENCRYPTION_ENCS = ['A128CBC-HS256', 'A192CBC-HS384', 'A256CBC-HS512', 'A128GCM', 'A192GCM', 'A256GCM']

export const DEFAULT_ENC = 'A128CBC-HS256'

export const idTokenAlg = (client: ClientMetadata): string => client.id_token_signed_response_alg ?? 'RS256'

export const isMac = (alg: string): boolean => alg.startsWith('HS')

export const usesKeyPair = (alg: string): boolean => /^(RS|PS|ES|Ed)/.test(alg)

export const encryptsWithSecret = (alg: string): boolean => alg === 'dir' || alg.startsWith('A')

/** An algorithm that the client did not register. Never RS256, which Core 3.1.3.7 step 7 allows as the default. */
export const unregisteredAlg = (client: ClientMetadata): string => (idTokenAlg(client) === 'ES256' ? 'PS256' : 'ES256')
