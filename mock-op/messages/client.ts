import type { JWK } from 'jose'

/** Client metadata, by the names of OpenID Connect Dynamic Client Registration. */
export interface ClientMetadata {
  client_id: string
  client_secret?: string
  redirect_uris: string[]
  response_types?: string[]
  grant_types?: string[]
  scope?: string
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
  post_logout_redirect_uris?: string[]
  backchannel_logout_uri?: string
  backchannel_logout_session_required?: boolean
  frontchannel_logout_uri?: string
  initiate_login_uri?: string
  request_object_signing_alg?: string
  request_object_encryption_alg?: string
  request_object_encryption_enc?: string
  require_signed_request_object?: boolean
  authorization_signed_response_alg?: string
  authorization_encrypted_response_alg?: string
  authorization_encrypted_response_enc?: string
  require_pushed_authorization_requests?: boolean
  dpop_bound_access_tokens?: boolean
  tls_client_certificate_bound_access_tokens?: boolean
  tls_client_auth_subject_dn?: string
  backchannel_token_delivery_mode?: 'poll' | 'ping'
  backchannel_client_notification_endpoint?: string
  backchannel_authentication_request_signing_alg?: string
}

export const RESPONSE_TYPES = [
  'code',
  'id_token',
  'id_token token',
  'code id_token',
  'code token',
  'code id_token token',
] as const

export const SECRET_AUTH_METHODS = ['client_secret_basic', 'client_secret_post', 'client_secret_jwt'] as const
export const MTLS_AUTH_METHODS = ['tls_client_auth', 'self_signed_tls_client_auth'] as const

export const SIGNING_ALGS = [
  'HS256',
  'HS384',
  'HS512',
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
]

export const ENCRYPTION_ALGS = [
  'RSA-OAEP',
  'RSA-OAEP-256',
  'RSA-OAEP-384',
  'RSA-OAEP-512',
  'ECDH-ES',
  'ECDH-ES+A128KW',
  'ECDH-ES+A192KW',
  'ECDH-ES+A256KW',
  'A128KW',
  'A192KW',
  'A256KW',
  'A128GCMKW',
  'A192GCMKW',
  'A256GCMKW',
  'dir',
]

export const ENCRYPTION_ENCS = ['A128CBC-HS256', 'A192CBC-HS384', 'A256CBC-HS512', 'A128GCM', 'A192GCM', 'A256GCM']

export const DEFAULT_ENC = 'A128CBC-HS256'

export const idTokenAlg = (client: ClientMetadata): string => client.id_token_signed_response_alg ?? 'RS256'

export const isMac = (alg: string): boolean => alg.startsWith('HS')

export const usesKeyPair = (alg: string): boolean => /^(RS|PS|ES|Ed)/.test(alg)

export const encryptsWithSecret = (alg: string): boolean => alg === 'dir' || alg.startsWith('A')

/** An algorithm that the client did not register. Never RS256, which Core 3.1.3.7 step 7 allows as the default. */
export const unregisteredAlg = (client: ClientMetadata): string => (idTokenAlg(client) === 'ES256' ? 'PS256' : 'ES256')

/** The `x5t#S256` of RFC 8705. */
export const certificateThumbprint = ({ fingerprint256 }: { fingerprint256: string }): string =>
  Buffer.from(fingerprint256.replaceAll(':', ''), 'hex').toString('base64url')

export const CIBA_GRANT = 'urn:openid:params:grant-type:ciba'

export const TOKEN_EXCHANGE = 'urn:ietf:params:oauth:grant-type:token-exchange'

/** The algorithm of the OP's own key pair, also for a client whose ID tokens have a MAC or no signature. */
export const keyPairAlg = (client: ClientMetadata): string =>
  usesKeyPair(idTokenAlg(client)) ? idTokenAlg(client) : 'RS256'

/** For a client that lists none. A public client has no credentials of its own to get a token with. */
export function usualGrants({ client_secret, token_endpoint_auth_method: method }: ClientMetadata): string[] {
  const isPublic = method ? method === 'none' : !client_secret
  return ['authorization_code', 'refresh_token', ...(isPublic ? [] : ['client_credentials'])]
}
