import { signedBy } from '../credentials/sd-jwt.ts'
import type { Claims, JwtDraft } from '../messages/messages.ts'
import { seal } from '../tokens/seal.ts'
import { blankDraft } from '../tokens/signers.ts'
import { type Endpoint, nowInSeconds, type Occasion } from './call.ts'
import { encryptionMetadata } from './encryption.ts'
import type { Issuance } from './issuance.ts'
import { PRE_AUTHORIZED } from './messages.ts'
import { send } from './outgoing.ts'

export const CONFIGURATION_ID = 'identity'
export const SCOPE = 'identity_credential'
export const VCT = 'urn:example:identity'
export const CLAIM_NAMES = ['given_name', 'family_name', 'email'] as const

/** For whatever a wallet signs. */
export const WALLET_ALGS = ['ES256', 'ES384', 'ES512', 'EdDSA', 'Ed25519', 'PS256']

export const batchSizeOf = ({ settings }: Issuance): number => settings.batchSize ?? 10

export function validMetadata({ issuance, encryptionKey }: Occasion, base: string): Claims {
  const { hasTwoServers, requiresEncryption } = issuance.settings
  const batchSize = batchSizeOf(issuance)
  return {
    credential_issuer: base,
    authorization_servers: hasTwoServers ? [base, issuance.alias('second')] : undefined,
    credential_endpoint: `${base}/credential`,
    nonce_endpoint: `${base}/nonce`,
    deferred_credential_endpoint: `${base}/deferred`,
    notification_endpoint: `${base}/notification`,
    batch_credential_issuance: batchSize > 1 ? { batch_size: batchSize } : undefined,
    ...(requiresEncryption && encryptionMetadata(encryptionKey)),
    display: [{ name: 'Mock issuer', locale: 'en' }],
    credential_configurations_supported: {
      [CONFIGURATION_ID]: {
        format: 'dc+sd-jwt',
        vct: VCT,
        scope: SCOPE,
        credential_signing_alg_values_supported: ['ES256'],
        cryptographic_binding_methods_supported: ['jwk'],
        proof_types_supported: { jwt: { proof_signing_alg_values_supported: WALLET_ALGS } },
        credential_metadata: {
          display: [{ name: 'Identity', locale: 'en' }],
          claims: CLAIM_NAMES.map((name) => ({ path: [name] })),
        },
      },
    },
  }
}

export function signedMetadata({ authority }: Occasion, metadata: Claims): JwtDraft {
  const { credential_issuer: issuer } = metadata
  const claims = { iss: issuer, sub: issuer, iat: nowInSeconds(), ...metadata }
  return signedBy(blankDraft(claims, 'openidvci-issuer-metadata+jwt'), authority.signer)
}

/** It is signed only where it must be, since a wallet that takes either form need not trust the signer. */
export const credentialMetadata: Endpoint = async (call) => {
  const { ctx, issuance, base } = call
  const acceptsSigned = ctx.get('accept').includes('application/jwt')
  issuance.habits.acceptsSignedMetadata ||= acceptsSigned
  const metadata = await send(call, 'credentialMetadata', validMetadata(call, base))
  if (acceptsSigned && (issuance.settings.signsMetadata || !ctx.accepts('json'))) {
    ctx.body = (await seal(await send(call, 'signedCredentialMetadata', signedMetadata(call, metadata)))).token
    ctx.type = 'application/jwt'
  } else ctx.body = metadata
}

export const validServerMetadata = ({ issuance, isHaip }: Occasion, base: string): Claims => ({
  issuer: base,
  authorization_endpoint: `${base}/authorize`,
  pushed_authorization_request_endpoint: `${base}/par`,
  require_pushed_authorization_requests: isHaip,
  token_endpoint: `${base}/token`,
  challenge_endpoint: issuance.settings.offersChallenge ? `${base}/challenge` : undefined,
  response_types_supported: ['code'],
  grant_types_supported: ['authorization_code', PRE_AUTHORIZED],
  'pre-authorized_grant_anonymous_access_supported': !isHaip,
  scopes_supported: [SCOPE],
  authorization_details_types_supported: ['openid_credential'],
  code_challenge_methods_supported: ['S256'],
  authorization_response_iss_parameter_supported: true,
  dpop_signing_alg_values_supported: WALLET_ALGS,
  token_endpoint_auth_methods_supported: [...(isHaip ? [] : ['none']), 'attest_jwt_client_auth'],
  client_attestation_signing_alg_values_supported: WALLET_ALGS,
  client_attestation_pop_signing_alg_values_supported: WALLET_ALGS,
})

export const serverMetadata: Endpoint = async (call) => {
  call.ctx.body = await send(call, 'serverMetadata', validServerMetadata(call, call.base))
}

/** For a wallet that finds the key of a credential by its `iss`, and not in its `x5c`. */
export const credentialKeys: Endpoint = ({ ctx, base, authority }) => {
  ctx.body = { issuer: base, jwks: { keys: [authority.signer.jwk] } }
}
