import { decodeProtectedHeader } from 'jose'
import type { Context } from 'koa'
import { sha256, usesDpopScheme } from '../api/bindings.ts'
import { ensure } from '../refusal.ts'
import { type Flaw, type Flaws, replace, skip } from './flaw.ts'

/** Leaves a part of the subject out of the comparison, as a wildcard in a trust policy does. */
const wildcard = (part: RegExp): Flaw =>
  replace('api', 'isTrusted', () => (sub, trusted) => sub.replace(part, '') === trusted.replace(part, ''))

const proofOnlyWhen = (isChecked: (ctx: Context) => boolean): Flaw =>
  replace(
    'bindings',
    'checkProof',
    (usual) =>
      async (ctx, ...rest) =>
        isChecked(ctx) ? usual(ctx, ...rest) : undefined,
  )

const proofVerifiedWhen = (isVerified: (alg?: string) => boolean): Flaw =>
  replace(
    'bindings',
    'verifySignature',
    (usual) => async (proof) => (isVerified(decodeProtectedHeader(proof).alg) ? usual(proof) : undefined),
  )

export const apiFlaws: Flaws = {
  'api-typ-unchecked': skip('api', 'hasRightType'),
  'api-typ-exact': replace(
    'api',
    'hasRightType',
    () =>
      ({ typ }) =>
        typ === 'at+jwt',
  ),
  'api-takes-any-jwt': skip('api', 'hasRightType', 'checkPolicy'),
  'api-act-refused': replace('api', 'checkPolicy', (usual) => (claims) => {
    usual(claims)
    ensure(!claims.act, 'the token has an unknown claim')
  }),

  'api-scope-unchecked': skip('api', 'grants'),
  'api-scope-if-present': replace('api', 'grants', (usual) => (granted, needed) => !granted || usual(granted, needed)),
  'api-scope-substring': replace('api', 'grants', () => (granted, needed) => String(granted).includes(needed)),
  'api-scope-whole-string': replace('api', 'grants', () => (granted, needed) => granted === needed),

  'api-sub-starts-with': replace('api', 'isTrusted', () => (sub, trusted) => sub.startsWith(trusted)),
  'api-sub-any-name': wildcard(/\/[^:]*(?=:)|(?<=^system:.*:)[^:]*$/),
  'api-sub-any-owner': wildcard(/(?<=^repo:|^system:serviceaccount:)[^/:]*/),
  'api-sub-any-id': wildcard(/@\d+/g),
  'api-sub-id-starts-with': replace('api', 'isTrusted', () => (sub, trusted) => {
    const [repository = '', context] = trusted.split(/(?<=^repo:[^:]*)(?=:)/)
    return sub.startsWith(repository) && sub.endsWith(context ?? '')
  }),
  'api-sub-any-ref': wildcard(/(?<=^repo:[^:]*:).*/),

  'api-certificate-unchecked': skip('bindings', 'isCertificate'),
  'api-certificate-if-present': replace(
    'bindings',
    'isCertificate',
    (usual) => (thumbprint, presented) => !presented || usual(thumbprint, presented),
  ),
  'api-thumbprint-of-pem': replace(
    'bindings',
    'isCertificate',
    () => (thumbprint, presented) => sha256(String(presented)) === thumbprint,
  ),

  'api-bearer-only': replace('bindings', 'check', (usual) => (ctx, ...rest) => {
    ensure(!usesDpopScheme(ctx), 'the scheme is unknown')
    return usual(ctx, ...rest)
  }),
  'api-dpop-by-scheme-only': proofOnlyWhen(usesDpopScheme),
  'api-dpop-if-present': proofOnlyWhen((ctx) => Boolean(ctx.get('dpop')) || !usesDpopScheme(ctx)),
  'api-dpop-signature-unchecked': proofVerifiedWhen((alg) => alg === 'none'),
  'api-dpop-alg-none-unchecked': proofVerifiedWhen((alg) => alg !== 'none'),
  'api-dpop-typ-unchecked': skip('bindings', 'hasRightType'),
  'api-dpop-iat-unchecked': skip('bindings', 'isFresh'),
  'api-dpop-jti-unchecked': skip('bindings', 'hasId'),
  'api-dpop-key-unchecked': skip('bindings', 'isKey'),
  'api-dpop-request-unchecked': skip('bindings', 'isForRequest'),
  'api-dpop-ath-unchecked': skip('bindings', 'isForToken'),
}
