import { high, low, when } from './rating.ts'

/** For a statement that someone must put in the place of a real one. */
export const swappedStatement = when(
  ({ has }) => has('tlsUnchecked'),
  high(
    'Someone on the network between the RP and the federation can make their own OP a member, since TLS is not checked either.',
  ),
  low("Nobody, unless they can also answer at a member's or an authority's own URL."),
)

export const onlyFromMember = low('Nobody, unless a member or an authority of the federation issues such a statement.')

export const pastLimits = high(
  'Whoever runs a member of the federation can act as an OP beyond the limits that it was given.',
)
