import { decodeJwt, decodeProtectedHeader } from 'jose'
import { ensure } from '../refusal.ts'
import type { WalletParts } from '../wallet/parts.ts'
import { type Flaw, type Flaws, forWallet } from './flaw.ts'

const { replace, skip } = forWallet

/** As a parser does that refuses what its schema lacks. */
function closed<T extends object>(message: T, known: RegExp): T {
  const unknown = Object.keys(message).find((name) => !known.test(name))
  ensure(!unknown, `${unknown} is not in the schema`)
  return message
}

const requesting = (changes: Record<string, string | undefined>): Flaw<WalletParts> =>
  replace('grants', 'requestFor', (usual) => (deal, verifier) => ({ ...usual(deal, verifier), ...changes }))

export const walletFlaws: Flaws<WalletParts> = {
  'offer-fetched-by-post': replace(
    'offers',
    'fetch',
    (_usual, { http }) =>
      (uri) =>
        http.fetch(uri, { method: 'POST' }),
  ),
  'offer-closed-schema': replace(
    'offers',
    'read',
    (usual) => async (query) => closed(await usual(query), /^credential_|^grants$/),
  ),
  'offer-picks-any-server': skip('offers', 'isListed'),
  'issuer-state-dropped': requesting({ issuer_state: undefined }),
  'tx-code-only-with-length': replace(
    'grants',
    'needsTxCode',
    () =>
      ({ tx_code }) =>
        tx_code?.length !== undefined,
  ),

  'well-known-appended': replace(
    'issuers',
    'wellKnown',
    () => (identifier, name) => `${identifier}/.well-known/${name}`,
  ),
  'issuer-metadata-closed-schema': replace(
    'issuers',
    'metadataOf',
    (usual) => async (identifier) =>
      closed(await usual(identifier), /credential|_endpoint$|^display$|^authorization_servers$/),
  ),
  'credential-issuer-unchecked': skip('issuers', 'isIssuer'),
  'credential-issuer-normalised': replace(
    'issuers',
    'isIssuer',
    (usual) => (named, asked) => usual(named.replace(/\/$/, ''), asked),
  ),
  'server-issuer-unchecked': skip('issuers', 'isServer'),
  'signed-metadata-only-decoded': replace('issuers', 'verified', () => async (jwt) => decodeJwt(jwt)),
  'issuer-certificate-unchecked': skip('trust', 'isTrusted'),
  'issuer-signature-unchecked': skip('trust', 'verify'),
  'issuer-alg-none-taken': replace('trust', 'verify', (usual) => async (jwt, certificate) => {
    if (decodeProtectedHeader(jwt).alg !== 'none') await usual(jwt, certificate)
  }),

  'wallet-request-not-pushed': replace('grants', 'queryFor', () => async (_server, request) => request),
  'wallet-without-pkce': requesting({ code_challenge: undefined, code_challenge_method: undefined }),
  'wallet-scope-fixed': requesting({ scope: 'openid' }),
  'wallet-iss-unchecked': skip('grants', 'isFromServer'),
  'wallet-iss-if-present': replace('grants', 'isFromServer', (usual) => (iss, server) => !iss || usual(iss, server)),
  'wallet-state-unchecked': skip('grants', 'isOwnState'),
  'wallet-state-if-present': replace('grants', 'isOwnState', (usual) => (given, sent) => !given || usual(given, sent)),
  'attestation-not-sent': replace('settings', 'attests', () => false),
  'attestation-aud-is-endpoint': replace(
    'attestations',
    'audienceAt',
    () =>
      ({ token_endpoint }) =>
        token_endpoint,
  ),
  'attestation-challenge-ignored': replace('attestations', 'challengeOf', () => async () => undefined),
  'wallet-without-dpop': replace('settings', 'dpop', () => false),
  'wallet-dpop-by-rs256': replace('dpop', 'alg', () => 'RS256'),
  'wallet-server-nonce-ignored': replace('dpop', 'serverWantsNonce', () => () => false),
  'wallet-resource-nonce-ignored': replace('dpop', 'resourceWantsNonce', () => () => false),
  'wallet-dpop-scheme-exact': replace(
    'dpop',
    'resourceWantsNonce',
    (usual) => (challenge) => challenge.startsWith('DPoP ') && usual(challenge),
  ),
  'wallet-tokens-closed-schema': replace(
    'grants',
    'isUsable',
    (usual) => (tokens) => usual(closed(tokens, /token|^expires_in$|^scope$|^authorization_details$/)),
  ),
  'wallet-needs-expires-in': replace(
    'grants',
    'isUsable',
    (usual) => (tokens) => usual(tokens) && Number(tokens.expires_in) > 0,
  ),
  'wallet-token-type-exact': replace(
    'grants',
    'isUsable',
    () =>
      ({ token_type }) =>
        ['Bearer', 'DPoP'].includes(token_type),
  ),

  'proof-aud-is-endpoint': replace('collector', 'proofClaims', (usual) => (deal, nonce) => ({
    ...usual(deal, nonce),
    aud: deal.issuer.credential_endpoint,
  })),
  'proof-without-nonce': replace('collector', 'proofClaims', (usual) => (deal) => usual(deal)),
  'proof-iat-in-milliseconds': replace('collector', 'proofClaims', (usual) => (deal, nonce) => ({
    ...usual(deal, nonce),
    iat: Date.now(),
  })),
  'credential-identifiers-ignored': replace('collector', 'nameOf', () => (deal) => ({
    credential_configuration_id: deal.configurationId,
  })),
  'credential-identifier-always': replace('collector', 'nameOf', (usual) => (deal, tokens) => ({
    credential_identifier: Object.values(usual(deal, tokens))[0],
  })),
  'required-encryption-ignored': replace('channel', 'mustEncrypt', () => () => false),
  'batch-size-ignored': replace('collector', 'countFor', () => () => 3),
  'batches-assumed': replace(
    'collector',
    'countFor',
    (usual) => (issuer) => (issuer.batch_credential_issuance ? usual(issuer) : 3),
  ),
  'notification-event-of-its-own': replace('collector', 'notificationFor', (usual) => (answer) => ({
    ...usual(answer),
    event: 'stored',
  })),

  'credential-response-closed-schema': replace(
    'collector',
    'credentialsIn',
    (usual) => (answer) => usual(closed(answer, /^(credentials|notification_id|error)/)),
  ),
  'batch-paired-by-position': replace(
    'credentials',
    'claimsOfAll',
    (_usual, { credentials }) =>
      (all, keys) =>
        Promise.all(all.map((one, index) => credentials.claimsOf(one, keys.slice(index, index + 1)))),
  ),
  'deferral-interval-ignored': replace('collector', 'secondsToWait', () => () => 0.5),
  'retries-any-credential-error': replace('collector', 'isWorthRetrying', () => (error) => error !== undefined),
  'invalid-nonce-is-final': replace('collector', 'isWorthRetrying', () => () => false),
  'credential-disclosures-unmatched': skip('credentials', 'isReferenced'),
  'credential-exp-unchecked': skip('credentials', 'isCurrent'),
  'credential-key-unchecked': skip('credentials', 'isBoundTo'),
}
