import { ensure } from '../../refusal.ts'
import { forVerifier, type VerifierFlaws } from '../flaw.ts'

const { replace, skip, together } = forVerifier

const checksWhatCame = replace('responses', 'required', () => (asked, token) => asked.filter(({ id }) => id in token))

export const presentationResponseFlaws: VerifierFlaws = {
  'vp-response-closed-schema': replace('responses', 'claimsIn', (usual) => (params, transaction) => {
    const known = ['vp_token', 'id_token', 'state', 'error', 'error_description']
    ensure(
      Object.keys(params).every((name) => known.includes(name)),
      'the response has an unknown parameter',
    )
    return usual(params, transaction)
  }),
  'vp-answers-no-content': replace('wallet', 'answer', () => (ctx) => {
    ctx.status = 204
  }),
  'vp-answers-in-text': replace('wallet', 'answer', () => (ctx) => {
    ctx.body = 'OK'
  }),
  'vp-first-presentation-taken': replace(
    'responses',
    'onlyOne',
    (usual) => (presentations, query) =>
      usual(Array.isArray(presentations) ? presentations.slice(0, 1) : presentations, query),
  ),

  'vp-type-unchecked': skip('queries', 'hasType'),
  'vp-query-unchecked': together(skip('queries', 'hasClaims'), checksWhatCame),
  'vp-any-claim-will-do': replace(
    'queries',
    'hasClaims',
    (_usual, { queries }) =>
      (credential, { claims }) =>
        claims.some((claim) => queries.hasClaim(credential, claim)),
  ),
  'vp-checks-what-came': checksWhatCame,
  'vp-first-option-only': replace('queries', 'optionsOf', (usual) => (query) => usual(query).slice(0, 1)),

  'vp-state-unchecked': skip('responses', 'hasState'),
  'vp-state-if-present': replace(
    'responses',
    'hasState',
    (usual) => (params, transaction) => !params.state || usual(params, transaction),
  ),
  'vp-result-without-code': skip('user', 'mayLearn'),
  'vp-result-for-any-code': replace(
    'user',
    'mayLearn',
    (usual) => (transaction, code) => Boolean(code) || usual(transaction, code),
  ),
  'vp-code-from-any-session': replace(
    'user',
    'isOwnBrowser',
    (_usual, { transactions }) =>
      (_transaction, cookie) =>
        Boolean(transactions.by('session', cookie)),
  ),
  'vp-code-from-any-browser': skip('user', 'isOwnBrowser'),
  'vp-browser-checked-if-known': replace(
    'user',
    'isOwnBrowser',
    (usual) => (transaction, cookie) => !cookie || usual(transaction, cookie),
  ),

  'vp-decrypts-a128-only': replace('encryption', 'ciphers', () => () => ['A128GCM']),
  'vp-decrypts-a256-only': replace('encryption', 'ciphers', () => () => ['A256GCM']),
  'vp-decrypts-if-encrypted': replace(
    'encryption',
    'open',
    (usual) => async (sent, transaction) => (sent.response ? usual(sent, transaction) : sent),
  ),

  // As it was in SIOP's first version.
  'siop-iss-fixed': replace('selfIssued', 'isSelfIssued', () => (claims) => claims.iss === 'https://self-issued.me'),
  'siop-alg-from-header': replace(
    'selfIssued',
    'isSigned',
    (usual) => async (token) => token.header.alg === 'none' || usual(token),
  ),
  'siop-nonce-if-present': replace(
    'selfIssued',
    'hasNonce',
    (usual) => (claims, sent) => !claims.nonce || usual(claims, sent),
  ),
  'siop-signature-unchecked': skip('selfIssued', 'isSigned'),
  'siop-subject-unchecked': skip('selfIssued', 'isSubjectsKey'),
  'siop-aud-unchecked': skip('selfIssued', 'hasAudience'),
  'siop-nonce-only-present': replace('selfIssued', 'hasNonce', () => (claims) => Boolean(claims.nonce)),
  'siop-exp-unchecked': skip('selfIssued', 'isUnexpired'),
}
