import { createHash, randomBytes } from 'node:crypto'
import type { Claims, JwtDraft } from '../messages/jwt-draft.ts'

/** A salt, then a name and a value, or for an array element only a value. */
export type Disclosure = unknown[]

/** An SD-JWT before it is signed. */
export interface SdJwtDraft {
  jwt: JwtDraft
  disclosures: Disclosure[]
}

export const hashOf = (text: string): string => createHash('sha256').update(text).digest('base64url')

export const salted = (...content: unknown[]): Disclosure => [randomBytes(16).toString('base64url'), ...content]

export const encoded = (disclosure: Disclosure): string => Buffer.from(JSON.stringify(disclosure)).toString('base64url')

export const digestOf = (disclosure: Disclosure): string => hashOf(encoded(disclosure))

export const withSignedClaims = (draft: SdJwtDraft, claims: Claims): SdJwtDraft => ({
  ...draft,
  jwt: { ...draft.jwt, claims: { ...draft.jwt.claims, ...claims } },
})

export function withDigests(draft: SdJwtDraft, ...digests: string[]): SdJwtDraft {
  const { _sd: before } = draft.jwt.claims
  return withSignedClaims(draft, { _sd: [...(Array.isArray(before) ? before : []), ...digests].sort() })
}

/** Sends them, whether or not a digest points to them. */
export const withDisclosures = (draft: SdJwtDraft, ...more: Disclosure[]): SdJwtDraft => ({
  ...draft,
  disclosures: [...draft.disclosures, ...more],
})

/** Sends it, with its digest at the top level. */
export const disclosing = (draft: SdJwtDraft, disclosure: Disclosure): SdJwtDraft =>
  withDisclosures(withDigests(draft, digestOf(disclosure)), disclosure)
