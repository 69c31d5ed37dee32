import type { IssuanceContext, IssuanceSettings } from '../../../mock-op/issuer/messages.ts'
import type { Claims, Fault, JwtDraft } from '../../../mock-op/messages/messages.ts'

export const UNKNOWN_MEMBER = { example_extension: { since: 2, tags: ['a', 'b'] } }

export const choosing = (issuance: IssuanceSettings): Fault => ({ settings: { issuance } })

export const BY_CODE = choosing({ grant: 'authorization-code' })

/** A hook that adds or replaces members. */
export const setting =
  (members: Claims | ((context: IssuanceContext, valid: Claims) => Claims)) =>
  (valid: Claims, context: IssuanceContext): Claims => ({
    ...valid,
    ...(typeof members === 'function' ? members(context, valid) : members),
  })

/** Adds or replaces members of the offer's grant. */
export const withGrantMembers = (offer: Claims, members: Claims): Claims => ({
  ...offer,
  grants: Object.fromEntries(Object.entries(offer.grants ?? {}).map(([type, own]) => [type, { ...own, ...members }])),
})

/** Another key makes the signature, and the header stays as it is. */
export const forged = (draft: JwtDraft, { byImpostor }: IssuanceContext): JwtDraft => ({
  ...byImpostor(draft),
  header: draft.header,
})

export const credentialJwt = (edit: (draft: JwtDraft, context: IssuanceContext) => JwtDraft): Fault => ({
  issuedCredential: (credential, context) => ({ ...credential, jwt: edit(credential.jwt, context) }),
})

export const credentialClaims = (claims: (context: IssuanceContext) => Claims): Fault =>
  credentialJwt((draft, context) => ({ ...draft, claims: { ...draft.claims, ...claims(context) } }))
