import { needOf } from '../needs.ts'
import type { WalletFacts } from './stage.ts'

export const need = needOf<WalletFacts>

export const haipProfile = need(({ isHaip }) => isHaip, 'Applies in the haip profile.')

export const codeGrant = need(
  ({ grants }) => grants.includes('authorization-code'),
  'Applies when the wallet takes an offer with the authorization code grant.',
)

export const preAuthorizedGrant = need(
  ({ grants }) => grants.includes('pre-authorized'),
  'Applies when the wallet takes an offer with a pre-authorized code, outside the haip profile.',
)

export const keepsCredentials = need(
  (wallet) => wallet.keepsCredentials,
  'Applies when the library returns the claims of the credential. One that hands it back unread need not check it.',
)

export const batches = need((wallet) => wallet.batches, 'Applies when the wallet sends several proofs in one request.')
