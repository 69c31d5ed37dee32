import { randomBytes } from 'node:crypto'
import type { Config } from '../config/schema.ts'

/** One way to register and run the reference RP. It is scored strict, and with its tour's flaws. */
export interface Variant {
  /** Follows "strict" and "flawed" in the names of its targets. */
  suffix?: string
  config: Config
  settings?: object
  /** By default every rule. */
  hasRule?(id: string): boolean
}

export interface Tour {
  /** What `--only` takes for all of it, where its cases are of several suites. */
  name?: string
  introduction: string
  cases: string[]
  flaws: string[]
  /** Given the RP's origin. */
  variants(rp: string): Variant[]
  hasHttps?: boolean
  profile?: Config['profile']
}

const TRUSTED_AUDIENCES = ['https://api.example.com']

const inSuite = (suite: string, names: string): string[] => names.split(/\s+/).map((name) => `${suite}/${name}`)

const clientAt = (rp: string) => ({
  client_id: 'reference-rp',
  client_secret: randomBytes(32).toString('base64url'),
  redirect_uris: [`${rp}/callback`],
  jwks_uri: `${rp}/jwks`,
})

const pagesAt = (rp: string) => ({ login: { url: `${rp}/login` }, signedIn: { url: `${rp}/me`, text: 'Signed in as' } })

function signedWith(rp: string, alg: 'RS256' | 'HS256'): Variant {
  const registration = {
    id_token_signed_response_alg: alg,
    id_token_encrypted_response_alg: 'ECDH-ES',
    id_token_encrypted_response_enc: 'A256GCM',
  }
  return {
    suffix: alg === 'HS256' ? '-hs256' : '',
    config: { ...pagesAt(rp), client: { ...clientAt(rp), ...registration }, trustedAudiences: TRUSTED_AUDIENCES },
    settings: { registration, trustedAudiences: TRUSTED_AUDIENCES },
    hasRule: (id) => id === 'transport/tls' || (id === 'id-token/mac') === (alg === 'HS256'),
  }
}

const SIGNS = { token_endpoint_auth_method: 'private_key_jwt', request_object_signing_alg: 'ES256' } as const

const ADVANCED = {
  ...SIGNS,
  id_token_signed_response_alg: 'PS256',
  tls_client_certificate_bound_access_tokens: true,
} as const

/** The first is the one that runs with no `--only`. */
export const TOURS: Tour[] = [
  {
    introduction:
      'A reference RP is scored twice: strict, and flawed, with its checks switched off. Each has a second client for HS256.',
    cases: inSuite(
      'id-token',
      `valid/plain iss/wrong aud/wrong aud-trust/extra-untrusted azp/missing signature/invalid signature/payload-swapped
      alg-none/plain alg/hs256-client-secret mac/valid mac/wrong-secret exp/past nonce/wrong encryption/plain nested/valid`,
    ),
    flaws: 'iss aud aud-trust azp exp nonce signature alg-none alg encryption'
      .split(' ')
      .map((check) => `${check}-unchecked`),
    // A client has one signing algorithm, so the MAC cases need a second registration.
    variants: (rp) => [signedWith(rp, 'RS256'), signedWith(rp, 'HS256')],
  },
  {
    introduction:
      'A reference RP in a federation is scored twice: strict, and flawed, with its checks of a trust chain switched off.',
    cases: inSuite(
      'federation',
      `valid/intermediate statement/expired chain/leaf-key-unvouched chain/anchor-key-swapped chain/unknown-anchor
      constraints/path-too-long policy/merge-conflict`,
    ),
    flaws: [
      'statement-exp-of-leaf-only',
      'leaf-vouches-for-itself',
      'any-root-is-an-anchor',
      'path-length-ignored',
      'policy-of-anchor-wins',
    ],
    hasHttps: true,
    variants: (rp) => [
      {
        config: {
          ...pagesAt(rp),
          federation: 'automatic',
          client: { client_id: rp, redirect_uris: [`${rp}/callback`] },
          login: { url: `${rp}/login?provider={issuer}` },
        },
        settings: { registration: SIGNS },
      },
    ],
  },
  {
    introduction:
      'A reference CIBA client is scored twice: strict, and flawed, with its checks of pings and answers switched off.',
    cases: inSuite(
      'ciba',
      'ping/valid ping/token-wrong ping/token-of-other-request acknowledgement/expiry-missing error/access-denied',
    ),
    flaws: ['ping-token-unchecked', 'acknowledgement-unchecked', 'polls-through-errors'],
    variants(rp) {
      const registration = { backchannel_token_delivery_mode: 'ping' } as const
      const client = { ...clientAt(rp), ...registration, backchannel_client_notification_endpoint: `${rp}/ping` }
      const keys = { request: { url: `${rp}/ask?user={email}` }, outcome: { approved: 'Approved by' } }
      return [{ config: { kind: 'ciba', client, ...keys }, settings: { isCiba: true, registration } }]
    },
  },
  {
    introduction:
      'A reference client of FAPI 1.0 Advanced is scored twice: strict, and flawed, with its checks of the response switched off.',
    cases: inSuite(
      'fapi1',
      'request/signed-object request/mtls detached-signature/s-hash-missing detached-signature/id-token-absent algorithms/rs256',
    ),
    flaws: ['hash-if-present', 'front-token-if-present', 'alg-unchecked'],
    hasHttps: true,
    profile: 'fapi1',
    variants: (rp) => [
      {
        config: { ...pagesAt(rp), client: { ...clientAt(rp), ...ADVANCED } },
        settings: { registration: ADVANCED, requiresStateHash: true, request: { response_type: 'code id_token' } },
      },
    ],
  },
  {
    introduction:
      'A reference RP with two providers is scored twice: strict, and flawed, with its checks of the issuer switched off.',
    cases: inSuite(
      'mix-up',
      'code/both-providers code/redirected code/no-iss code/borrowed-endpoint id-token/other-issuer',
    ),
    flaws: ['callback-iss-unchecked', 'iss-unchecked'],
    variants: (rp) => [
      { config: { ...pagesAt(rp), client: clientAt(rp), secondLogin: { url: `${rp}/login/second` } } },
    ],
  },
  {
    name: 'verifier',
    introduction:
      'A reference verifier is scored twice: strict, and flawed, with its checks of a presentation switched off. Each asks for an SD-JWT VC, and then for an mDL.',
    cases: [
      'vp/query/claim-withheld',
      ...inSuite(
        'sd-jwt',
        'valid/recursive issuer/untrusted-chain disclosures/unreferenced key-binding/missing key-binding/aud-wrong status/revoked',
      ),
      ...inSuite('mdoc', 'valid/plain issuer/value-altered device/other-key'),
    ],
    flaws: [
      'vp-query-unchecked',
      'x5c-issuer-by-name',
      'disclosure-dropped-if-unreferenced',
      'kb-if-present',
      'kb-aud-unchecked',
      'status-ignored',
      'mdoc-first-digest-only',
      'mdoc-device-only-present',
    ],
    variants: (rp) =>
      ['pid', 'mdl'].map((query) => ({
        suffix: query === 'mdl' ? '-mdl' : '',
        config: {
          kind: 'verifier',
          request: { url: `${rp}/verify` },
          outcome: { approved: 'Verified:', refused: 'Not verified' },
          refusesRevoked: true,
        },
        settings: { isVerifier: true, query },
        hasRule: (id) => id.startsWith('mdoc/') === (query === 'mdl'),
      })),
  },
  {
    name: 'wallet',
    introduction:
      'A reference wallet is scored twice: strict, and flawed, with its checks of an issuer and its credentials switched off.',
    cases: inSuite(
      'vci',
      `offer/by-reference offer/server-not-listed metadata/issuer-mismatch callback/iss-wrong request/encrypted
      credential/signature-invalid credential/disclosure-unreferenced credential/expired`,
    ),
    flaws: [
      'offer-picks-any-server',
      'credential-issuer-unchecked',
      'wallet-iss-unchecked',
      'issuer-signature-unchecked',
      'credential-disclosures-unmatched',
      'credential-exp-unchecked',
    ],
    variants: (rp) => [
      {
        config: {
          kind: 'wallet',
          offer: { url: `${rp}/offers`, body: 'offer={offer}' },
          holds: { url: `${rp}/credentials` },
        },
        settings: { isWallet: true },
      },
    ],
  },
]
