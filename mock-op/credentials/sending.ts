import { isDeepStrictEqual } from 'node:util'
import type { Claims, Hook, MessageName } from '../messages/messages.ts'
import type { OpEvent } from '../state/events.ts'

export interface Outgoing<Message, Context> {
  name: MessageName
  valid: Message
  hook?: Hook<Message, Context>
  fieldsOf(message: Message): Claims
}

/** Passes a message through its hook, and logs it as it was before and after. Valid messages take the same path. */
export async function sendThrough<Message, Context>(
  event: OpEvent,
  { name, valid, hook, fieldsOf }: Outgoing<Message, Context>,
  context: Context,
): Promise<Message> {
  const before = fieldsOf(valid)
  const message = hook ? await hook(valid, context) : valid
  const sent = fieldsOf(message)
  const changed = !isDeepStrictEqual(before, sent)
  event.sent.push({ name, channel: 'back', hooked: hook !== undefined, changed, valid: before, sent })
  return message
}
