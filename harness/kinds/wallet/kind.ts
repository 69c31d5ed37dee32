import { DEFAULT_CLIENT } from '../../config/defaults.ts'
import { problemWhen } from '../../files/schema-problems.ts'
import { defineKind } from '../kind.ts'
import { type WalletApp, type WalletConfig, type WalletLibrary, walletKeys } from './keys.ts'

const NOWHERE = 'http://library.invalid/'

function walletIn({ offer, holds, receive }: Partial<WalletApp & WalletLibrary>): WalletConfig {
  if (receive) return { receive }
  if (offer && holds) return { offer, holds }
  throw new Error('the keys of the wallet were not checked')
}

export const wallet = defineKind({
  name: 'wallet',
  noun: 'a wallet',
  ruleKind: 'wallet',
  hasNoRedirect: true,
  impliedBy: 'receive',
  keys: walletKeys,
  problems: ({ start, offer, holds, receive }) =>
    receive
      ? [
          ...problemWhen(
            offer || holds,
            ['receive'],
            '"receive" is for a library, and "offer" and "holds" are for an app. Keep one or the other.',
          ),
          ...problemWhen(
            typeof start !== 'function',
            ['receive'],
            'A function for "receive" needs one for "start", which sets the library up.',
          ),
        ]
      : [
          ...problemWhen(!offer, ['offer'], '"offer" is missing. It is the request that hands the wallet an offer.'),
          ...problemWhen(!holds, ['holds'], '"holds" is missing. Its "url" is where the wallet shows its credentials.'),
          ...problemWhen(
            offer && !JSON.stringify(offer).includes('{offer}'),
            ['offer'],
            '"offer" must hold {offer}, in its URL, its body or a header. In YAML, put it in quotes.',
          ),
        ],
  resolve: ({ start, ...keys }) => ({
    defaultName: 'wallet',
    // The OP must have a client. The issuer's own server takes any client_id and redirect_uri.
    client: { client_id: DEFAULT_CLIENT.id, redirect_uris: [NOWHERE] },
    start,
    homeUrl: keys.holds?.url ?? NOWHERE,
    fixedDriver: 'http',
    prepare: async (op, state) => (await import('./testbed.ts')).prepareAnchor(op, state),
    calibrate: async (site, settings) => (await import('./testbed.ts')).calibrateWallet(site, walletIn(keys), settings),
  }),
})
