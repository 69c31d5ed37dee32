import { type Fault, hooksOf, isShared, type MessageName } from '../../mock-op/messages/messages.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'

export interface DeliveryLog {
  /** The events of the logins that had the fault, and those that all logins share. */
  events: OpEvent[]
  /** Whether the RP answered the browser after that time. Only then has it seen a front-channel message. */
  reachedRpAfter(time: number): boolean
}

/**
 * Whether the RP received the case's stimulus. A pass also needs the changed discovery document or JWKS that goes
 * with it: an RP that never read it has not been tested. To show a deviation, any part is enough.
 */
export function wasDelivered(
  fault: Fault,
  outcome: { isDefect: boolean; asExpected: boolean },
  log: DeliveryLog,
): boolean {
  const arrived = (name: MessageName): boolean =>
    log.events.some(({ completed, sent, at }) =>
      sent.some(
        (message) =>
          completed &&
          message.name === name &&
          (outcome.isDefect ? message.changed : message.hooked) &&
          (message.channel === 'back' || log.reachedRpAfter(at)),
      ),
    )
  const [stimulus, ...others] = hooksOf(fault)
  // A case with no hook judges the RP's own requests, and its scenario has seen them.
  if (!stimulus) return true
  const parts = [stimulus, ...others.filter(isShared)]
  return outcome.asExpected ? parts.every(arrived) : parts.some(arrived)
}
