import type { Authority, Signer } from '../../../mock-op/credentials/authority.ts'
import { type SdJwtDraft, withSignedClaims } from '../../../mock-op/credentials/disclosures.ts'
import type { Claims, Fault, JwtDraft } from '../../../mock-op/messages/messages.ts'
import type { Choice, MdocDraft, Transcript, WalletContext } from '../../../mock-op/wallet/messages.ts'
import { rfc } from '../specs.ts'
import type { CaseOptions } from './rules.ts'

const OTHER_VERIFIER = 'other-verifier.invalid'
export const OTHER_TYPE = 'urn:example:library-card:1'

type Made<Value> = (context: WalletContext) => Value

export const issuerJwt = (change: (jwt: JwtDraft, context: WalletContext) => JwtDraft): Fault => ({
  sdJwt: (draft, context) => ({ ...draft, jwt: change(draft.jwt, context) }),
})

export const issuerClaims = (claims: Made<Claims>): Fault => ({
  sdJwt: (draft: SdJwtDraft, context) => withSignedClaims(draft, claims(context)),
})

export const withClaims = (draft: JwtDraft, claims: Claims): JwtDraft => ({
  ...draft,
  claims: { ...draft.claims, ...claims },
})

export const withHeader = (draft: JwtDraft, members: Claims): JwtDraft => ({
  ...draft,
  header: { ...draft.header, ...members },
})

export const bindingClaims = (claims: Made<Claims>): Fault => ({
  keyBinding: (draft, context) => withClaims(draft, claims(context)),
})

/** The header stays as it is. */
export const byImpostor = (draft: JwtDraft, { authority: { impostor } }: WalletContext): JwtDraft => ({
  ...draft,
  signer: { alg: impostor.alg, key: impostor.privateKey, label: impostor.label },
})

/** An impostor's signature under the issuer's own certificate. */
export const forger = ({ signer, impostor }: Authority): Signer => ({
  ...signer,
  privateKey: impostor.privateKey,
  label: impostor.label,
})

/** Ways to pass an impostor's certificate off, by what sets each apart from the plain one. */
const CHAINS: Record<string, (authority: Authority) => string[]> = {
  'with its own root': ({ impostor, impostorRoot }) => [...impostor.chain, impostorRoot],
  'with the trusted root after it': ({ impostor, anchor }) => [
    ...impostor.chain,
    anchor.replace(/-----[A-Z ]+-----|\s/g, ''),
  ],
  "with the issuer's certificate after it": ({ impostor, signer }) => [...impostor.chain, ...signer.chain],
}

export const NOT_A_CA: CaseOptions = {
  spec: rfc(5280, '6.1.4'),
  caveat: 'The root allows no CA below it, so a check of the length of the path passes too.',
}

export const eachChain = (fault: (chain: (authority: Authority) => string[]) => Fault): Record<string, Fault> =>
  Object.fromEntries(Object.entries(CHAINS).map(([name, chain]) => [name, fault(chain)]))

export const mdocWith = (change: (draft: MdocDraft, context: WalletContext) => Partial<MdocDraft>): Fault => ({
  mdoc: (draft, context) => ({ ...draft, ...change(draft, context) }),
})

export const transcriptWith = (
  change: (transcript: Transcript, context: WalletContext) => Partial<Transcript>,
): Fault =>
  mdocWith(({ device }, context) =>
    typeof device === 'string'
      ? {}
      : { device: { ...device, transcript: { ...device.transcript, ...change(device.transcript, context) } } },
  )

/** Changes the last credential of which `suits` holds. */
export const choosing = (suits: (choice: Choice) => unknown, change: (choice: Choice) => Choice[]): Fault => ({
  selection: (choices) => choices.flatMap((choice) => (choice === choices.findLast(suits) ? change(choice) : choice)),
})

/** Another verifier's name, of the same form as this one's. */
export function otherVerifier(own: string): string {
  const [, prefix = ''] = /^(origin:|redirect_uri:|x509_san_dns:|x509_hash:)/.exec(own) ?? []
  return own.includes('://') ? `${prefix}https://${OTHER_VERIFIER}` : prefix + OTHER_VERIFIER
}

/** A value of the same type that is not this one. */
export function otherValue(value: unknown): unknown {
  if (typeof value === 'boolean') return !value
  return typeof value === 'number' ? value + 1 : 'what the issuer really signed'
}
