import { critical, high, low, type Rate, type Situation, when } from './rating.ts'

/** Someone on the network can answer for the OP. */
const isOnNetwork = ({ has }: Situation): boolean => has('tlsUnchecked')

/** A code that was stolen from one browser works in another. */
export const takesStolenCode = ({ found, passed, has }: Situation): boolean =>
  found('callback/binding/code-injected') ||
  (!passed('callback/binding/code-injected') && !has('pkce') && (!has('nonce') || found('id-token/nonce/wrong')))

/** The ID token that counts may be the one from the browser. In the hybrid flow, the other must then not be compared. */
const trustsBrowser = ({ viaBrowser, has, passed }: Situation): boolean =>
  viaBrowser && !(has('hybrid') && passed('front-channel/pair/sub-differs'))

const unreachable: Rate = ({ viaBrowser, has }) => ({
  impact: 'low',
  usableBy: viaBrowser
    ? "Nobody as it stands: the token endpoint's ID token must name the same user."
    : has('tlsChecked') || has('redeemsInBrowser')
      ? 'Nobody, unless the OP misbehaves: the token comes straight from it, over checked TLS.'
      : 'Nobody, unless the OP misbehaves or TLS goes unchecked, which this run did not test: the token comes straight from the OP.',
})

/** For a token that an attacker must bring to the RP. Each rating is for one way of doing so. */
const brought = (inBrowser: Rate, onNetwork: Rate): Rate =>
  when(trustsBrowser, inBrowser, when(isOnNetwork, onNetwork, unreachable))

const needsSecret = ({ has, found }: Situation): boolean =>
  has('secretEncryption') && !found('id-token/encryption/plain')

function forged(condition = ''): Rate {
  const inBrowser: Rate = (situation) => {
    const { has, passed } = situation
    const unless = has('hybrid')
      ? ', if the RP takes its user from that token'
      : has('userinfo') && passed('userinfo/sub')
        ? ', unless the RP ends a login whose UserInfo is of another user'
        : ''
    return critical(`Anyone can sign in as any user with a token of their own making${condition}${unless}.`)(situation)
  }
  return when(
    needsSecret,
    low('Nobody without the client secret, with which the token must be encrypted.'),
    brought(
      inBrowser,
      critical(
        `Anyone on the network between the RP and the OP can sign in as any user${condition}, since TLS is not checked either.`,
      ),
    ),
  )
}

/** A token that takes no secret to make. */
export const forgery = forged()
export const forgeryIfListed = forged(", where the OP's discovery document lists that algorithm")

/** A genuine token of the OP's. `holder` completes "Someone". */
export const genuine = (holder: string): Rate =>
  brought(
    when(
      ({ has }) => has('hybrid'),
      high(`Someone ${holder} can sign in with such a token, if the RP takes its user from the one in the browser.`),
      high(`Someone ${holder} can sign in with such a token, as its user.`),
    ),
    high(`Someone ${holder}, and who is on the network between the RP and the OP, can sign in with such a token.`),
  )

/** A token from an earlier login of this client, which a checked nonce keeps out. */
export const replayed = (holder: string): Rate =>
  when(
    ({ has, found }) => has('nonce') && !found('id-token/nonce/wrong'),
    low('Nobody, as long as the nonce is checked: a token from another login does not fit it.'),
    genuine(holder),
  )

export const byStolenCode = high("Someone who has stolen a user's code can sign in with it in their own browser.")

export const wrongNonce: Rate = when(
  trustsBrowser,
  genuine("who has stolen a user's ID token"),
  when(
    takesStolenCode,
    byStolenCode,
    when(
      isOnNetwork,
      genuine("who has stolen a user's ID token"),
      low('Nobody, as long as PKCE keeps a stolen code from working in another browser.'),
    ),
  ),
)

export const withoutPkce: Rate = when(
  ({ has }) => has('publicClient'),
  high("Someone who has stolen a user's code can redeem it, since the client has no secret."),
  when(
    // The challenge that it sends, if any, is of no use.
    (situation) => takesStolenCode({ ...situation, has: (trait) => trait !== 'pkce' && situation.has(trait) }),
    byStolenCode,
    low('Nobody, as long as the nonce keeps a stolen code from working in another browser.'),
  ),
)

export const byLink = high(
  'Someone with an account can sign a victim in to that account, if the victim opens their link.',
)

/** A demand that the user can take out of the authorization URL. */
export const strippable = (parameter: string, gain: string): Rate =>
  when(
    ({ has }) => has('sealedRequest'),
    low(`Nobody, unless the OP ignores ${parameter}: the user cannot change the request.`),
    high(`${gain} by taking ${parameter} out of the authorization URL.`),
  )

/** Claims that reach the RP over its own connection. */
export const fromOpDirectly = when(
  isOnNetwork,
  high('Someone with an account, and on the network between the RP and the OP, can give their session other claims.'),
  low('Nobody, unless the OP misbehaves: the answer comes straight from it.'),
)

export const outlivesLogout = low('Nobody gets in by it. A session stays open after its user has logged out at the OP.')

/** For a bad logout message. */
export const unlessKept = (rate: Rate): Rate =>
  when(({ answerOnly }) => answerOnly, low('Nobody: the session was kept, and only the answer is wrong.'), rate)
