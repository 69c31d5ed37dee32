import { z } from 'zod'
import { httpUrl } from '../../config/client-schema.ts'
import { code } from '../../config/code-only.ts'
import { sharedKeys } from '../../config/keys.ts'
import { type AppRequest, appRequest } from '../../config/request-keys.ts'

/** @public Follows an offer to its end, and returns the credential or its claims. To refuse, it throws or returns neither. */
export type ReceiveFunction = (offer: string, user: { txCode?: string }) => unknown

export const walletKeys = {
  start: sharedKeys.start,
  offer: appRequest
    .extend({
      url: httpUrl.describe(
        '{offer} is the link of the offer, and {tx_code} its transaction code: here, in the body or in a header.',
      ),
    })
    .optional()
    .describe('How to hand a wallet an offer, which its user has agreed to.'),
  holds: z
    .strictObject({
      url: httpUrl.describe('It must show the email claim of each credential, or the credential itself.'),
    })
    .optional()
    .describe('Where the wallet shows what it holds.'),
  receive: code<ReceiveFunction>().optional(),
}

export interface WalletApp {
  offer: AppRequest
  holds: { url: string }
}

export interface WalletLibrary {
  receive: ReceiveFunction
}

export type WalletConfig = WalletApp | WalletLibrary
