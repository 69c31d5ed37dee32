import { critical, low, when } from './rating.ts'

/** For a CIBA request that the OP has not approved. The client may only ask again, or it may take that for a yes. */
export const unapproved = when(
  ({ answerOnly }) => answerOnly,
  low('Nobody. The client only makes requests that it should not.'),
  critical("Whoever can start a request in a user's name gets it approved without that user."),
)
