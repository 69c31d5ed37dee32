import { named, type OidfModule } from './module.ts'

const vci = named('oid4vci-1_0-wallet-', 'vci', 'vci-haip')
const plain = named('oid4vci-1_0-wallet-', 'vci')
const haip = named('oid4vci-1_0-wallet-', 'vci-haip')
const fapi = named('fapi2-security-profile-final-client-test-', 'vci-haip')

const ISSUANCE = 'vci/request/proof vci/request/credential-identifier'
const HOLDS = 'The wallet must then hold the credential.'
const NOT_MOCKED =
  'mdoc, issuance that the wallet starts, key attestations, the proof types attestation and di_vp, private_key_jwt, mutual TLS, refresh tokens, the content of authorization_details, unknown parameters and the TLS version.'

export const VCI_MODULES: OidfModule[] = [
  plain('test-credential-issuance', ISSUANCE, {
    note: HOLDS,
    unchecked: `${NOT_MOCKED} DPoP, PAR and attestations. The variants with an offer by reference, deferral or encryption, which a run with no plan has.`,
  }),
  haip('test-credential-issuance', `${ISSUANCE} vci/pacing/deferred vci/request/encrypted`, {
    note: `${HOLDS} Deferral and encryption, which are variants of each module, count here.`,
    unchecked: `${NOT_MOCKED} The chain of a wallet attestation's certificate. The variant with an offer by reference, which a run with no plan has.`,
  }),
  vci('test-credential-issuance-notification', 'vci/request/notification', {
    unchecked: 'Unknown members of the notification.',
  }),
  plain('happy-path-with-scopes-without-authorization-details-in-token-response', 'vci/request/configuration-id'),
  vci('test-client-attestation-challenge', 'vci/attestation/challenge', {
    unchecked:
      'That the request for a challenge has no body and no query. In the plan vci it runs only with --profile haip.',
  }),
  vci('test-batch-credential-issuance', 'vci/request/batch-limit vci/response/batch-reordered', {
    note: 'The limit is 2, and the answer also has one credential fewer.',
  }),
  fapi('happy-path', 'vci/dpop/server-nonce vci/dpop/resource-nonce', {
    unchecked: 'The length of state, and parameters beside request_uri.',
  }),
  fapi('discovery-issuer-mismatch', 'vci/metadata/server-mismatch'),
  fapi('invalid-authorization-response-iss', 'vci/callback/iss-wrong'),
  fapi('remove-authorization-response-iss', 'vci/callback/iss-missing'),
  fapi(
    'ensure-authorization-response-with-invalid-state-fails',
    'vci/callback/state-wrong vci/callback/state-unexpected',
    {
      anyCase: true,
    },
  ),
  fapi('ensure-authorization-response-with-invalid-missing-state-fails', 'vci/callback/state-missing'),
  fapi('token-endpoint-response-without-expires_in', 'vci/token/no-expires-in'),
  fapi('token-type-case-insensitivity', 'vci/token/type-mixed-case'),
  fapi('rs-dpop-auth-scheme-case-insensitivity', 'vci/dpop/scheme-case'),
  fapi('happy-path-no-dpop-nonce', 'vci/dpop/proof'),
]
