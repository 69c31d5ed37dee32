import type { JWK } from 'jose'
import type { Parts } from '../parts.ts'
import { ensure } from '../refusal.ts'
import { type Flaw, type Flaws, replace, skip } from './flaw.ts'

const unverifiedIf = (holds: (parts: Parts) => Promise<boolean>): Flaw =>
  replace(
    'signatures',
    'isSigned',
    (usual, parts) =>
      async (...given) =>
        (await holds(parts)) || usual(...given),
  )

export const keyFlaws: Flaws = {
  'keys-kid-required': replace('keys', 'select', (usual) => (keys, wanted) => (wanted.kid ? usual(keys, wanted) : [])),
  'keys-kid-optional-if-alone': replace(
    'keys',
    'select',
    (usual) => (keys, wanted) => (wanted.kid || keys.length === 1 ? usual(keys, wanted) : []),
  ),
  'keys-alg-required': replace(
    'keys',
    'select',
    (usual) => (keys, wanted) => usual(keys, wanted).filter(({ alg }) => alg),
  ),
  'keys-curves-must-be-known': replace('keys', 'isKnown', (usual) => (key) => {
    ensure(key.kty !== 'EC' || usual(key), 'the JWKS has a key on an unknown curve')
    return usual(key)
  }),
  'keys-first-only': replace('keys', 'select', () => (keys) => keys.slice(0, 1)),
  'keys-use-required': replace(
    'keys',
    'select',
    (usual) => (keys, wanted) => usual(keys, wanted).filter(({ use }) => use),
  ),
  'keys-last-of-a-kid-wins': replace(
    'keys',
    'select',
    (usual) => (keys, wanted) => usual([...new Map(keys.map((key) => [key.kid, key])).values()], wanted),
  ),
  'keys-first-of-a-kid-wins': replace(
    'keys',
    'select',
    (usual) => (keys, wanted) => usual(keys.filter(({ kid }) => kid === wanted.kid).slice(0, 1), wanted),
  ),
  'keys-all-must-be-known': replace('keys', 'isKnown', (usual) => (key) => {
    ensure(usual(key), 'the JWKS has a key of an unknown type')
    return true
  }),

  'keys-refetch-unbounded': skip('keys', 'mayRefetch'),
  'keys-refetched-too-late': replace('keys', 'refetched', (usual, { keys }) => async () => {
    const stale = await keys.cached()
    await usual()
    return stale
  }),

  'keys-never-dropped': replace('keys', 'published', (usual) => {
    const known: JWK[] = []
    return async () => {
      known.push(...(await usual()))
      return known
    }
  }),
  'keys-use-ignored': replace(
    'keys',
    'select',
    (usual) => (keys, wanted) =>
      usual(
        keys.map((key) => ({ ...key, use: undefined })),
        wanted,
      ),
  ),
  'signature-skipped-without-keys': unverifiedIf(({ keys }) => keys.cached().then(({ length }) => length === 0)),
  'signature-skipped-when-fetch-fails': unverifiedIf(({ keys }) =>
    keys.cached().then(
      () => false,
      () => true,
    ),
  ),
  'signature-skipped-without-jwks-uri': unverifiedIf(async ({ discovery }) => !discovery.metadata.jwks_uri),
}
