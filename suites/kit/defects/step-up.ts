import type { Fault, Params } from '../../../mock-op/messages/messages.ts'
import { claim, idToken } from './edits.ts'

/** An RP may log in first and step up in a second request. Only the token that answers that request is changed. */
export const whenAsked = (
  asks: (request: Params) => boolean,
  name: string,
  value: Parameters<typeof claim>[1],
): Fault =>
  idToken(
    claim(name, (context, claims) => {
      if (!asks(context.request)) return claims[name]
      return typeof value === 'function' ? value(context, claims) : value
    }),
  )
