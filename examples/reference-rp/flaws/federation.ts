import { decodeJwt, decodeProtectedHeader } from 'jose'
import type { Constraints, Statement } from '../federation/statements.ts'
import { ensure } from '../refusal.ts'
import { type Flaw, type Flaws, replace, skip, together } from './flaw.ts'

const ignores = (name: keyof Constraints): Flaw =>
  replace(
    'chains',
    'meets',
    (usual) =>
      (constraints, ...rest) =>
        usual({ ...constraints, [name]: undefined }, ...rest),
  )

const objectWith = (claims: Record<string, unknown>): Flaw =>
  replace('requests', 'objectClaims', (usual) => (aud) => ({ ...usual(aud), ...claims }))

const anchorByUrlAlone = replace('chains', 'anchorKeys', () => (served) => served.jwks)

export const federationFlaws: Flaws = {
  'chain-needs-intermediate': replace(
    'chains',
    'areLinksSigned',
    (usual) => async (chain) => chain.above.length > 1 && usual(chain),
  ),
  'chain-direct-only': replace(
    'chains',
    'hintsOf',
    (usual, { settings }) =>
      (entity) =>
        usual(entity).filter((id) => id === settings.trustAnchor),
  ),
  'chain-first-hint-only': replace('chains', 'hintsOf', (usual) => (entity) => usual(entity).slice(0, 1)),
  'constraints-closed-schema': replace(
    'chains',
    'meets',
    (usual) =>
      (constraints, ...rest) =>
        Object.keys(constraints).every((name) => /^(max_path|naming|allowed)_/.test(name)) &&
        usual(constraints, ...rest),
  ),
  'registration-type-first-only': replace(
    'membership',
    'offersAutomatic',
    () => (metadata) => [metadata.client_registration_types_supported].flat()[0] === 'automatic',
  ),
  'registration-type-unchecked': skip('membership', 'offersAutomatic'),
  'statement-typ-unchecked': skip('statements', 'hasType'),
  'statement-alg-none-unchecked': replace(
    'statements',
    'isSignedBy',
    (usual) => async (statement, jwks) => decodeProtectedHeader(statement.jwt).alg === 'none' || usual(statement, jwks),
  ),
  'statement-exp-of-leaf-only': replace(
    'statements',
    'isCurrent',
    (usual) => (statement) => statement.iss !== statement.sub || usual(statement),
  ),
  'statement-iat-unchecked': skip('statements', 'hasBegun'),
  'statement-iss-unchecked': skip('statements', 'isBy'),
  'statement-sub-unchecked': skip('statements', 'isAbout'),
  'statement-crit-unchecked': skip('statements', 'understands'),
  'statement-signature-unchecked': replace('statements', 'isSignedBy', () => async () => true),
  'metadata-issuer-unchecked': skip('membership', 'isOwnMetadata'),
  'leaf-vouches-for-itself': replace(
    'chains',
    'isLeafVouchedFor',
    (_usual, { statements }) =>
      ({ leaf }) =>
        statements.isSignedBy(leaf, leaf.jwks),
  ),
  'links-unchecked': skip('chains', 'areLinksSigned'),
  'anchor-by-url-alone': anchorByUrlAlone,
  'any-root-is-an-anchor': together(
    anchorByUrlAlone,
    replace('chains', 'isAnchor', () => (entity) => !entity.authority_hints),
  ),
  'chain-never-expires': replace('membership', 'expiryOf', () => () => Number.POSITIVE_INFINITY),
  'path-length-ignored': ignores('max_path_length'),
  'naming-constraints-ignored': ignores('naming_constraints'),
  'entity-types-ignored': ignores('allowed_entity_types'),
  'policy-ignored': replace('policies', 'applied', () => (_policy, metadata) => metadata),
  'superior-metadata-ignored': replace('policies', 'setBy', () => () => undefined),
  'policy-of-anchor-wins': skip('policies', 'canMerge'),
  'policy-crit-unchecked': skip('policies', 'understands'),
  'request-object-with-sub': objectWith({ sub: 'the-rp' }),
  'request-object-jti-constant': objectWith({ jti: 'login' }),
  'assertion-kept': replace('authentication', 'for', (usual) => {
    let kept: ReturnType<typeof usual> | undefined
    return (url) => {
      kept ??= usual(url)
      return kept
    }
  }),
  'registration-aud-unchecked': skip('membership', 'isForUs'),
  'registration-anchor-unchecked': skip('membership', 'hasOurAnchor'),
  'leaf-may-say-it-is-the-anchor': replace('chains', 'resolve', (usual, { http, settings }) => async (id) => {
    const jwt = await (await http.fetch(`${id}/.well-known/openid-federation`)).text()
    const leaf = { ...decodeJwt<Statement>(jwt), jwt }
    return leaf.iss === settings.trustAnchor ? { leaf, above: [], anchor: leaf } : usual(id)
  }),
  'policy-closed-schema': replace('policies', 'applied', (usual) => (policy, metadata) => {
    const operators = Object.values(policy).flatMap(Object.keys)
    ensure(
      operators.every((name) => name === 'value' || name === 'one_of'),
      'the policy has an unknown operator',
    )
    return usual(policy, metadata)
  }),
}
