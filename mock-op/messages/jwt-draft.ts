import type { KeyObject } from 'node:crypto'

export type Claims = Record<string, unknown>
export type Params = Record<string, string | undefined>

/** A JWT before it is signed. Faults edit this, and the OP then seals valid and faulty drafts alike. */
export interface JwtDraft {
  header: Claims & { alg: string }
  claims: Claims
  /** Signed in place of the claims. */
  payload?: string
  signer: { alg: string; key: KeyObject | Uint8Array; label: string }
  /** Rewrites the JWS. With `undefined`, no token is sent. */
  afterSigning?: { label: string; apply(jws: string): string | undefined }
  encryption?: { alg: string; enc: string; kid?: string; key: KeyObject | Uint8Array; label: string }
  afterEncrypting?: { label: string; apply(jwe: string): string }
}
