import type { JwtDraft } from '../messages/messages.ts'
import type { KeyPair } from './keys.ts'

export const base64url = (text: string): string => Buffer.from(text).toString('base64url')

export const signedByPair = (draft: JwtDraft, pair: KeyPair, label: string): JwtDraft => ({
  ...draft,
  header: { ...draft.header, alg: pair.alg, kid: pair.kid },
  signer: { alg: pair.alg, key: pair.privateKey, label },
})

export function signedBySecret(draft: JwtDraft, alg: string, secret: Uint8Array, label: string): JwtDraft {
  // HMAC pads its key with zeros, so one zero byte is the empty key that WebCrypto refuses.
  const key = secret.length > 0 ? secret : new Uint8Array(1)
  return { ...draft, header: { ...draft.header, alg }, signer: { alg, key, label } }
}

/** Replaces the header, payload or signature of the JWS after it is signed. */
export function withJwsPart(draft: JwtDraft, index: 0 | 1 | 2, part: string, label: string): JwtDraft {
  return { ...draft, afterSigning: { label, apply: (jws) => jws.split('.').with(index, part).join('.') } }
}

export const unsigned = (draft: JwtDraft, alg = 'none'): JwtDraft =>
  withJwsPart({ ...draft, header: { ...draft.header, alg, kid: undefined } }, 2, '', 'none')

/** Claims with no key yet. Pass the result to one of the functions above. */
export const blankDraft = (claims: JwtDraft['claims'], typ = 'JWT'): JwtDraft => ({
  header: { alg: 'HS256', typ },
  claims,
  signer: { alg: 'HS256', key: new Uint8Array(1), label: 'no key' },
})

/** The JSON of the claims in place of a JWS, which only makes sense inside a JWE. */
export const bareClaims = (draft: JwtDraft): JwtDraft => ({
  ...draft,
  afterSigning: {
    label: 'none: bare JSON',
    apply: (jws) => Buffer.from(jws.split('.')[1] ?? '', 'base64url').toString(),
  },
})
