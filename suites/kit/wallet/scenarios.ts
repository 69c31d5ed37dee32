import type { Topic } from '../../../mock-op/issuer/issuance.ts'
import type { Endpoint } from '../../../mock-op/state/events.ts'
import { accepted, flawed, type Outcome, rejected } from '../outcome.ts'
import { eventsAt, type Receipt, type WalletStage } from './stage.ts'

export const outcomeOf = ({ isHeld, summary }: Receipt): Outcome => (isHeld ? accepted(summary) : rejected(summary))

export const byWhatItHolds = async (stage: WalletStage): Promise<Outcome> => outcomeOf(await stage.receive())

/** The issuer lets a mistake in a request through, so it is a finding whatever the wallet then holds. */
export function unlessLapsed(receipt: Receipt, topic: Topic): Outcome {
  const lapse = receipt.issuance.lapse(topic)
  return lapse ? flawed(lapse) : outcomeOf(receipt)
}

export const inspecting =
  (topic: Topic) =>
  async (stage: WalletStage): Promise<Outcome> =>
    unlessLapsed(await stage.receive(), topic)

/** A wallet that goes on has used the bad message, even if something else stops it later. */
export function unlessWentOn(receipt: Receipt, ...endpoints: Endpoint[]): Outcome {
  const [event] = eventsAt(receipt.issuance, ...endpoints)
  return event && !receipt.isHeld
    ? accepted(`The wallet went on to the ${event.endpoint} endpoint.`)
    : outcomeOf(receipt)
}

export const GRANT_ENDPOINTS: Endpoint[] = ['par', 'authorization', 'token']

export const staysAwayFrom =
  (...endpoints: Endpoint[]) =>
  async (stage: WalletStage): Promise<Outcome> =>
    unlessWentOn(await stage.receive(), ...endpoints)
