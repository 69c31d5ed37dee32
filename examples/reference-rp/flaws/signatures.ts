import { type KeyObject, X509Certificate } from 'node:crypto'
import type { Parts } from '../parts.ts'
import { ensure } from '../refusal.ts'
import { isEncrypted } from '../tokens/decryption.ts'
import { publicKeyOf } from '../tokens/key-set.ts'
import type { Header } from '../tokens/signature.ts'
import { type Flaw, type Flaws, replace, skip, together } from './flaw.ts'

const KNOWN_ALG = /^((HS|RS|PS|ES)(256|384|512)|EdDSA|Ed25519)$/

const isNone = ({ alg }: Header): boolean => /^none$/i.test(alg)

type Test = (header: Header, parts: Parts) => boolean

const alsoAllows = (isAllowed: Test): Flaw =>
  replace('signatures', 'allowsAlg', (usual, parts) => (header, alg) => usual(header, alg) || isAllowed(header, parts))

const notVerified = (isLeftOut: Test): Flaw =>
  replace(
    'signatures',
    'isSigned',
    (usual, parts) => async (jws, header, keys) => isLeftOut(header, parts) || usual(jws, header, keys),
  )

const wavesThrough = (test: Test): Flaw => together(alsoAllows(test), notVerified(test))

const anyKnownAlg = alsoAllows(({ alg }) => KNOWN_ALG.test(alg))

const anyAdvertisedAlg = alsoAllows(({ alg }, { discovery }) =>
  discovery.metadata.id_token_signing_alg_values_supported.includes(alg),
)

const trustsKeyIn = (keyOf: (header: Header) => Promise<KeyObject | undefined | ''>): Flaw =>
  replace('signatures', 'keysFor', (usual) => async (header, keys) => {
    const supplied = await keyOf(header)
    return supplied ? [supplied] : usual(header, keys)
  })

/** `form` is the one in which a confused RP holds the OP's public key, and so hands it to the MAC. */
const macWithPublicKey = (form: (key: KeyObject) => string | Buffer): Flaw =>
  together(
    anyKnownAlg,
    replace('signatures', 'keysFor', (usual, { signatures }) => async (header, keys) => {
      if (!header.alg.startsWith('HS')) return usual(header, keys)
      const published = await keys.candidates({ alg: signatures.registeredAlg('id_token'), kid: header.kid })
      return published.map((key) => Buffer.from(form(key)))
    }),
  )

const macWith = (secrets: (clientSecret: string) => Uint8Array[]): Flaw =>
  replace(
    'signatures',
    'keysFor',
    (usual, { settings }) =>
      async (header, keys) =>
        header.alg.startsWith('HS') ? secrets(settings.clientSecret ?? '') : usual(header, keys),
  )

const payloadMust = (holds: (payload: string) => boolean, problem: string): Flaw =>
  replace('signatures', 'parse', (usual) => (jws) => {
    ensure(holds(jws.split('.')[1] ?? ''), problem)
    return usual(jws)
  })

export const signatureFlaws: Flaws = {
  'base64-not-url-safe': payloadMust((payload) => !/[-_]/.test(payload), 'the payload is not base64'),
  'payload-ascii-only': payloadMust(
    (payload) => /^[ -~]*$/.test(Buffer.from(payload, 'base64url').toString()),
    'the payload is not ASCII',
  ),
  'crit-unchecked': skip('signatures', 'understands'),

  'alg-unchecked': anyKnownAlg,
  'alg-from-discovery': anyAdvertisedAlg,
  'alg-none-unchecked': wavesThrough(isNone),
  'alg-none-after-key-lookup': wavesThrough((header) => isNone(header) && header.kid !== undefined),
  'alg-none-blocked-by-name': wavesThrough((header) => isNone(header) && header.alg !== 'none'),
  'alg-unknown-not-verified': wavesThrough((header) => !isNone(header) && !KNOWN_ALG.test(header.alg)),

  'signature-unchecked': skip('signatures', 'isSigned'),
  'signature-only-under-own-alg': together(
    anyAdvertisedAlg,
    notVerified(({ alg }, { signatures }) => alg !== signatures.registeredAlg('id_token')),
  ),
  'signature-if-present': replace(
    'signatures',
    'isSigned',
    (usual) =>
      async (jws, ...rest) =>
        jws.endsWith('.') || usual(jws, ...rest),
  ),
  'signature-if-key-known': replace(
    'signatures',
    'isSigned',
    (usual, { signatures }) =>
      async (jws, header, keys) =>
        (await signatures.keysFor(header, keys)).length === 0 || usual(jws, header, keys),
  ),

  'trusts-jwk-header': trustsKeyIn(async ({ jwk }) => jwk && publicKeyOf(jwk)),
  'trusts-jku-header': trustsKeyIn(async ({ jku }) => jku && publicKeyOf((await (await fetch(jku)).json()).keys[0])),
  'trusts-x5u-header': trustsKeyIn(
    async ({ x5u }) => x5u && new X509Certificate(await (await fetch(x5u)).text()).publicKey,
  ),
  'trusts-x5c-header': trustsKeyIn(
    async ({ x5c }) => x5c && new X509Certificate(Buffer.from(x5c[0] ?? '', 'base64')).publicKey,
  ),

  'mac-with-spki-pem': macWithPublicKey((key) => key.export({ type: 'spki', format: 'pem' })),
  'mac-with-pkcs1-pem': macWithPublicKey((key) => key.export({ type: 'pkcs1', format: 'pem' })),
  'mac-with-der': macWithPublicKey((key) => key.export({ type: 'spki', format: 'der' })),
  'mac-secret-decoded': macWith((secret) => [Buffer.from(secret, 'base64url')]),
  'mac-tries-decoded-secret': macWith((secret) => [Buffer.from(secret), Buffer.from(secret, 'base64url')]),
  // An unset "previous secret", kept for rotation. HMAC pads it to zeros.
  'mac-tries-unset-secret': macWith((secret) => [Buffer.from(secret), new Uint8Array(32)]),

  'never-decrypts': replace('decryption', 'opened', () => async (token) => token),
  'encryption-unchecked': replace(
    'decryption',
    'opened',
    (_, { decryption }) =>
      async (token) =>
        isEncrypted(token) ? decryption.decrypted(token) : token,
  ),
  'decryption-taken-for-proof': replace(
    'idTokens',
    'verified',
    (usual) => async (plaintext) =>
      plaintext.startsWith('{') ? { header: { alg: 'none' }, claims: JSON.parse(plaintext) } : usual(plaintext),
  ),
}
