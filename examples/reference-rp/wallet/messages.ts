import type { JWK } from 'jose'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'

export const PRE_AUTHORIZED = 'urn:ietf:params:oauth:grant-type:pre-authorized_code'

export interface OfferedGrant {
  'pre-authorized_code'?: string
  tx_code?: Json
  issuer_state?: string
  authorization_server?: string
}

export interface Offer {
  credential_issuer: string
  credential_configuration_ids: string[]
  grants?: Record<string, OfferedGrant>
}

export interface IssuerMetadata {
  credential_issuer: string
  authorization_servers?: string[]
  credential_endpoint: string
  nonce_endpoint: string
  deferred_credential_endpoint: string
  notification_endpoint?: string
  batch_credential_issuance?: { batch_size: number }
  credential_request_encryption?: { jwks: { keys: JWK[] }; encryption_required: boolean }
  credential_configurations_supported: Record<string, { scope?: string }>
}

export interface ServerMetadata {
  issuer: string
  authorization_endpoint: string
  pushed_authorization_request_endpoint: string
  token_endpoint: string
  challenge_endpoint?: string
  authorization_response_iss_parameter_supported?: boolean
}

export interface Tokens {
  access_token: string
  token_type: string
  expires_in?: number
  authorization_details?: { credential_identifiers: string[] }[]
}

export interface CredentialResponse {
  credentials?: { credential: string }[]
  notification_id?: string
  transaction_id?: string
  interval?: number
  error?: string
}

/** An offer, with what its issuer and its server say of themselves. */
export interface Deal {
  configurationId: string
  grant: OfferedGrant
  issuer: IssuerMetadata
  server: ServerMetadata
}

export async function jsonOf<T>(response: Response, what: string): Promise<T> {
  const text = await response.text()
  ensure(response.ok, `${what} was answered with ${response.status} ${text}`)
  return JSON.parse(text)
}
