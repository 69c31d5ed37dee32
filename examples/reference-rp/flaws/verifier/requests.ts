import { randomBytes } from 'node:crypto'
import type { Json } from '../../settings.ts'
import { forVerifier, type VerifierFlaws } from '../flaw.ts'

const { replace } = forVerifier

const setting =
  (changes: Json): VerifierFlaws[string] =>
  ({ settings }) =>
    Object.assign(settings, changes)

const keyWithout = (member: 'alg' | 'kid') =>
  replace('encryption', 'metadataFor', (usual) => (key) => usual({ ...key, jwk: { ...key.jwk, [member]: undefined } }))

export const presentationRequestFlaws: VerifierFlaws = {
  'vp-nonce-constant': replace('requests', 'newNonce', (usual) => {
    const nonce = usual()
    return () => nonce
  }),
  'vp-nonce-counter': replace('requests', 'newNonce', () => {
    let count = 0
    return () => String(count++)
  }),
  'vp-nonce-in-base64': replace('requests', 'newNonce', () => () => randomBytes(32).toString('base64')),

  'vp-client-id-other-name': replace('signer', 'dnsName', () => () => 'verifier.example.com'),
  'vp-client-id-hash-of-text': replace(
    'signer',
    'hashOf',
    (usual) => (der) => usual(Buffer.from(der.toString('base64'))),
  ),
  'vp-request-signed-by-root': replace('signer', 'keyOf', () => (certificate) => certificate.rootKey),
  'vp-request-typ-jwt': replace('signer', 'headerFor', (usual) => (chain) => ({ ...usual(chain), typ: 'JWT' })),
  'vp-request-addressed-to-itself': replace('signer', 'audienceOf', () => (request) => String(request.client_id)),
  'vp-request-served-as-text': replace('wallet', 'mediaType', () => () => 'text/plain'),
  'vp-wallet-nonce-ignored': replace('requests', 'objectFor', (usual) => (transaction) => usual(transaction)),
  'vp-request-fetched-once': replace('wallet', 'isOnOffer', () => {
    const fetched = new WeakSet()
    return (transaction) => !fetched.has(transaction) && Boolean(fetched.add(transaction))
  }),

  'vp-redirect-uri-too': replace('requests', 'toResponseUri', (usual) => async (handle) => {
    const params = await usual(handle)
    return { ...params, redirect_uri: params.response_uri }
  }),
  'vp-query-id-is-type': ({ queries: { credentials } }) => {
    credentials.splice(0, Infinity, ...credentials.map((query) => ({ ...query, id: String(query.meta.vct_values) })))
  },
  'vp-key-without-alg': keyWithout('alg'),
  'vp-key-without-kid': keyWithout('kid'),

  'vp-key-kept': replace('encryption', 'newKey', (usual) => {
    const key = usual()
    return () => key
  }),
  // Only the label is new.
  'vp-key-kept-under-new-kid': replace('encryption', 'newKey', (usual) => {
    const first = usual()
    return async () => {
      const { privateKey, jwk } = await first
      return { privateKey, jwk: { ...jwk, kid: randomBytes(8).toString('hex') } }
    }
  }),
  'vp-one-cipher-listed': replace('encryption', 'metadataFor', (usual) => (key) => ({
    ...usual(key),
    encrypted_response_enc_values_supported: ['A128GCM'],
  })),

  'vp-request-unsigned': setting({ signsAs: undefined }),
  'vp-request-by-value': replace('requests', 'linkTo', (_usual, { requests }) => async (transaction) => {
    return requests.link({ client_id: transaction.request.client_id, request: await requests.objectFor(transaction) })
  }),
  'vp-client-id-by-name': setting({ signsAs: 'x509_san_dns' }),
  'vp-root-in-chain': replace('signer', 'chainOf', () => ({ leaf, root }) => [leaf, root]),
  'vp-certificate-self-signed': replace('signer', 'certificate', (usual) => async () => {
    const certificate = await usual()
    return { ...certificate, leaf: certificate.root, privateKey: certificate.rootKey }
  }),
  'vp-encryption-not-asked': setting({ encrypts: false }),
  'vp-no-redirect': setting({ isCrossDevice: true }),
}
