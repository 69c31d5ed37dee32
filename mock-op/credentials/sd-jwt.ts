import { X509Certificate } from 'node:crypto'
import type { JWK } from 'jose'
import { draftFields } from '../messages/fields.ts'
import type { Claims, JwtDraft } from '../messages/messages.ts'
import { seal } from '../tokens/seal.ts'
import { blankDraft, signedByPair } from '../tokens/signers.ts'
import type { Signer } from './authority.ts'
import { digestOf, disclosing, encoded, type SdJwtDraft, salted } from './disclosures.ts'

export interface CredentialContent {
  signer: Signer
  issuer: string
  vct: string
  /** The key that it is bound to. */
  holder?: JWK
  /** Each becomes one disclosure. */
  claims: Claims
  now: number
}

const DAY = 86_400

/** SD-JWT VC 3.2.2.2 keeps these out of disclosures. */
const ALWAYS_SHOWN = ['iss', 'nbf', 'exp', 'cnf', 'vct', 'vct#integrity', 'status', 'iat']

export function signedBy(draft: JwtDraft, signer: Signer): JwtDraft {
  const signed = signedByPair(draft, signer, signer.label)
  return { ...signed, header: { ...signed.header, x5c: signer.chain.length > 0 ? signer.chain : undefined } }
}

/** A valid SD-JWT VC, issued a day ago. */
export function sdJwtVc({ signer, issuer, vct, holder, claims, now }: CredentialContent): SdJwtDraft {
  const times = { iat: now - DAY, nbf: now - DAY, exp: now + 30 * DAY }
  const shown = { iss: issuer, vct, ...times, cnf: holder && { jwk: holder }, _sd_alg: 'sha-256' }
  return Object.entries(claims)
    .filter(([name]) => !ALWAYS_SHOWN.includes(name))
    .reduce<SdJwtDraft>((draft, claim) => disclosing(draft, salted(...claim)), {
      jwt: signedBy(blankDraft(shown, 'dc+sd-jwt'), signer),
      disclosures: [],
    })
}

/** It ends in a tilde, which a key binding may follow. */
export async function sealSdJwt({ jwt, disclosures }: SdJwtDraft): Promise<string> {
  return [(await seal(jwt)).token, ...disclosures.map(encoded), ''].join('~')
}

/** Enough to tell a certificate from an impostor's, which has the same names. */
export function describeChain(chain: unknown[]): string[] {
  return chain.map((der) => {
    const { subject, fingerprint256 } = new X509Certificate(Buffer.from(String(der), 'base64'))
    return `${subject.replaceAll('\n', ', ')} (${fingerprint256.slice(0, 11)}…)`
  })
}

export function certifiedFields(draft: JwtDraft): Claims {
  const { x5c } = draft.header
  return { ...draftFields(draft), ...(Array.isArray(x5c) && { 'header.x5c': describeChain(x5c) }) }
}

/** Each disclosure stands decoded, under the start of its digest. */
export const sdJwtFields = ({ jwt, disclosures }: SdJwtDraft): Claims => ({
  ...certifiedFields(jwt),
  ...Object.fromEntries(disclosures.map((it) => [`disclosure ${digestOf(it).slice(0, 8)}…`, it])),
})
