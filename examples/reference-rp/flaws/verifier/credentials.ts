import { ensure } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import { forVerifier, type VerifierFlaws } from '../flaw.ts'

const { replace, skip, together } = forVerifier

const chainFlaws: VerifierFlaws = {
  'x5c-chain-unchecked': skip('certificates', 'isLinked', 'mayIssue', 'isAnchored'),
  'x5c-issuer-by-name': replace(
    'certificates',
    'isIssuedBy',
    () =>
      (certificate, { subject }) =>
        certificate.issuer === subject,
  ),
  'x5c-issuer-by-key-identifier': replace(
    'certificates',
    'isIssuedBy',
    () => (certificate, issuer) => certificate.checkIssued(issuer),
  ),
  'x5c-brings-own-root': replace(
    'certificates',
    'isAnchored',
    (usual) => (last) => usual(last) || last.verify(last.publicKey),
  ),
  'x5c-any-certificate-issues': skip('certificates', 'mayIssue'),
  'x5c-links-unchecked': skip('certificates', 'isLinked'),
}

const sdJwtFlaws: VerifierFlaws = {
  'sd-jwt-exp-in-milliseconds': replace(
    'sdJwts',
    'isUnexpired',
    () =>
      ({ exp }) =>
        Number(exp) > Date.now(),
  ),
  'sd-jwt-holder-key-needs-alg': replace(
    'keyBinding',
    'isSigned',
    (usual) => async (jwt, key) => key.alg === jwt.header.alg && usual(jwt, key),
  ),
  'sd-jwt-arrays-left-as-they-are': replace('disclosures', 'inArray', () => (elements) => elements),
  'sd-jwt-not-recursive': replace('disclosures', 'valueIn', () => (disclosure) => disclosure.at(-1)),
  'sd-jwt-every-digest-needed': replace('disclosures', 'find', (usual) => (digest, walk) => {
    ensure(walk.sent.has(digest), 'a digest has no disclosure')
    return usual(digest, walk)
  }),
  'sd-jwt-sd-alg-required': replace('disclosures', 'knowsHash', () => (name) => name === 'sha-256'),

  'sd-jwt-signature-unchecked': skip('sdJwts', 'isSigned'),
  'sd-jwt-alg-from-header': replace(
    'sdJwts',
    'checkSignature',
    (usual) => async (jwt) => (jwt.header.alg === 'none' ? undefined : usual(jwt)),
  ),
  'sd-jwt-key-from-header': replace(
    'issuerKeys',
    'candidates',
    (usual) => async (jwt) => (jwt.header.jwk ? [jwt.header.jwk] : usual(jwt)),
  ),
  'sd-jwt-any-issuer': together(
    skip('sdJwts', 'isFromIssuer'),
    replace(
      'issuerKeys',
      'issuerOf',
      () =>
        ({ claims }) =>
          String(claims.iss),
    ),
  ),
  'sd-jwt-metadata-issuer-unchecked': skip('issuerKeys', 'isOwnMetadata'),
  'sd-jwt-exp-unchecked': skip('sdJwts', 'isUnexpired'),
  // The identity card comes first, and only what follows it is held to its time.
  'sd-jwt-exp-of-last-only': replace(
    'sdJwts',
    'isUnexpired',
    (usual) => (claims) => 'family_name' in claims || usual(claims),
  ),
  'sd-jwt-typ-unchecked': skip('sdJwts', 'hasRightType'),
  'sd-jwt-nbf-unchecked': skip('sdJwts', 'hasBegun'),

  'disclosure-dropped-if-unreferenced': skip('disclosures', 'areAllReferenced'),
  'disclosures-merged-unchecked': together(
    skip('disclosures', 'areAllReferenced'),
    replace('disclosures', 'applyTo', (usual, { disclosures }) => (payload, disclosed) => {
      const pairs = disclosed.map((text) => disclosures.parse(text).slice(1))
      return { ...Object.fromEntries(pairs), ...usual(payload, disclosed) }
    }),
  ),
  'disclosure-digest-may-repeat': skip('disclosures', 'isFirstUse'),
  'disclosure-overwrites-claim': skip('disclosures', 'isFreeName'),
  'disclosure-name-unchecked': skip('disclosures', 'isAllowedName'),
  'disclosure-may-be-named-dots': replace('disclosures', 'isAllowedName', () => (name) => name !== '_sd'),
  'disclosure-length-at-least-two': replace(
    'disclosures',
    'fitsElement',
    () =>
      ({ length }) =>
        length >= 2,
  ),

  'status-never-fetched': skip('statusLists', 'check'),
  'status-ignored': replace('statusLists', 'isValid', () => (status) => status >= 0),
  'status-bits-from-the-top': replace('statusLists', 'statusAt', (usual) => (index, list) => usual(index ^ 7, list)),
  'status-list-only-decoded': skip('statusLists', 'isSigned'),
  'status-beyond-list-is-zero': skip('statusLists', 'isInRange'),
}

const ifPresent = (check: 'hasNonce' | 'hasAudience' | 'covers', claim: string) =>
  replace(
    'keyBinding',
    check,
    (usual) =>
      (claims: Json, expected = '') =>
        !(claim in claims) || usual(claims, expected),
  )

const keyBindingFlaws: VerifierFlaws = {
  'kb-if-present': replace(
    'keyBinding',
    'check',
    (usual) => async (jwt, bound) => (jwt ? usual(jwt, bound) : undefined),
  ),
  'kb-signature-unchecked': skip('keyBinding', 'isSigned'),
  'kb-key-from-header': replace(
    'keyBinding',
    'holderKey',
    (usual) => (credential, jwt) => jwt.header.jwk ?? usual(credential, jwt),
  ),
  'kb-alg-from-header': replace(
    'keyBinding',
    'checkSignature',
    (usual) => async (jwt, credential) => (jwt.header.alg === 'none' ? undefined : usual(jwt, credential)),
  ),
  'kb-typ-unchecked': skip('keyBinding', 'hasRightType'),
  'kb-typ-if-present': replace('keyBinding', 'hasRightType', (usual) => (jwt) => !jwt.header.typ || usual(jwt)),
  'kb-nonce-if-present': ifPresent('hasNonce', 'nonce'),
  'kb-nonce-unchecked': skip('keyBinding', 'hasNonce'),
  'kb-nonce-of-any-request': replace(
    'keyBinding',
    'hasNonce',
    (usual, { transactions }) =>
      (claims) =>
        transactions.all.some(({ request }) => usual(claims, request.nonce)),
  ),
  'kb-aud-if-present': ifPresent('hasAudience', 'aud'),
  'kb-aud-unchecked': skip('keyBinding', 'hasAudience'),
  'kb-aud-prefix-optional': replace(
    'keyBinding',
    'hasAudience',
    (usual) => (claims, audience) => usual(claims, audience) || usual(claims, audience?.replace(/^\w+:/, '')),
  ),
  'kb-sd-hash-only-present': replace('keyBinding', 'covers', () => (claims) => Boolean(claims.sd_hash)),
  'kb-sd-hash-if-present': ifPresent('covers', 'sd_hash'),
  'kb-iat-no-oldest': skip('keyBinding', 'isRecent'),
  'kb-iat-no-latest': skip('keyBinding', 'isNotAhead'),
}

const digestsUnchecked = skip('mdocs', 'areSigned')
const signedIfChained = replace(
  'mdocs',
  'isSigned',
  (usual) => (issuerAuth) => !issuerAuth.chain.length || usual(issuerAuth),
)

const mdocFlaws: VerifierFlaws = {
  'mdoc-every-digest-needed': replace(
    'mdocs',
    'areSigned',
    (usual) => (elements, digests) => elements.length === digests.size && usual(elements, digests),
  ),
  'mdoc-chain-taken-for-proof': replace(
    'mdocs',
    'isSigned',
    (_usual, { certificates }) =>
      ({ chain }) =>
        Boolean(certificates.trustedKey(chain)),
  ),
  'mdoc-shown-as-decoded': together(digestsUnchecked, signedIfChained),
  'mdoc-first-digest-only': replace(
    'mdocs',
    'areSigned',
    (usual) => (elements, digests) => usual(elements.slice(0, 1), digests),
  ),
  'mdoc-last-digest-decides': replace(
    'mdocs',
    'areSigned',
    (usual) => (elements, digests) => usual(elements.slice(-1), digests),
  ),
  'mdoc-outer-type-believed': skip('mdocs', 'hasSignedType'),
  'mdoc-start-unchecked': skip('mdocs', 'hasBegun'),
  'mdoc-expiry-unchecked': skip('mdocs', 'isUnexpired'),
  'mdoc-device-if-present': replace(
    'deviceAuth',
    'check',
    (usual, { deviceAuth }) =>
      async (document, ...rest) =>
        deviceAuth.isPresent(document) ? usual(document, ...rest) : undefined,
  ),
  'mdoc-nonce-of-any-request': replace(
    'deviceAuth',
    'isSigned',
    (usual, { transactions }) =>
      async (document, key, own) => {
        const withEachNonce = transactions.all.map(({ request: { nonce } }) => ({
          ...own,
          request: { ...own.request, nonce },
        }))
        return (await Promise.all(withEachNonce.map((transaction) => usual(document, key, transaction)))).includes(true)
      },
  ),
  'mdoc-device-only-present': skip('deviceAuth', 'isSigned'),
}

export const credentialFlaws: VerifierFlaws = { ...chainFlaws, ...sdJwtFlaws, ...keyBindingFlaws, ...mdocFlaws }
