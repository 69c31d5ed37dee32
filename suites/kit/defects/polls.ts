import type { Fault, PollAnswer } from '../../../mock-op/messages/messages.ts'
import { bodyMember, type Value } from './edits.ts'

/** In seconds. With none, the client's default of 5 applies. */
export const interval = (seconds?: Value): Fault => ({ acknowledgement: bodyMember('interval', seconds) })

/** The first poll gets another answer than authorization_pending. */
export const firstPoll = (change: Partial<PollAnswer>): Fault => ({
  pollResponse: (answer) => (answer.poll === 1 ? { ...answer, ...change } : answer),
})

/** Every poll gets this error, and the user never approves. */
export const failsWith = (error: string): Fault => ({
  pollResponse: (answer) => ({ ...answer, body: { error } }),
  settings: { pendingPolls: Number.POSITIVE_INFINITY },
})
