import type { Fault } from '../../../mock-op/messages/messages.ts'
import { accepted } from '../outcome.ts'
import { afterLogin, byLastSession } from '../rp/scenarios/login.ts'
import { eventsAt, type Scenario } from '../rp/stage.ts'
import { all, type param } from './edits.ts'

export const callback = (...edits: ReturnType<typeof param>[]): Fault => ({ authorizationResponse: all(...edits) })

/** In a mix-up, the harm is done once the code is sent. */
export const keepsTheCode: Scenario = async (stage) => {
  const { visitor, session } = await afterLogin(stage, stage.fault)
  const redeemed = !session.signedIn && eventsAt(visitor, 'token').length > 0
  return redeemed ? accepted('The RP went on to send the code to the token endpoint.') : byLastSession(stage, session)
}
