import { critical, high, low, refusesValidFrom } from './rating.ts'

export const forgedCredential = critical('Anyone can be whoever they like, with a credential of their own making.')

export const changedClaims = critical('Anyone who holds a credential can change what it says.')

export const copiedCredential = high(
  'Someone who has seen a presentation of the credential, such as another verifier, can pose as its holder.',
)

export const relayedRequest = high(
  'Someone who gets a victim to answer a request, as by a link, ends up verified as the victim.',
)

export const onlyFromIssuer = low('Nobody, unless the issuer itself signs such a credential.')

export const onlyFromHolder = low("Nobody but the holder, who needs the credential's own key for it.")

export const turnsWalletsAway = refusesValidFrom('a wallet that does this, or that checks it,')

export const byAnyCertificate = high(
  'Someone with any certificate under the same root can issue themselves a credential.',
)
