import { setTimeout as sleep } from 'node:timers/promises'
import type { Site } from './site.ts'

const PAUSE_MS = 500

/** The RP answered 429, which says nothing of the message that it was sent. */
export class Throttled extends Error {}

/** Does the work again for as long as the RP throttles it, within the time of a step. */
export async function outwaitThrottling<T>(
  { target, signal }: Site,
  work: () => Promise<T>,
  wasThrottled: (outcome: T) => boolean,
): Promise<T> {
  const deadline = Date.now() + target.timeoutsMs.page
  let outcome = await work()
  while (wasThrottled(outcome) && Date.now() < deadline) {
    await sleep(PAUSE_MS, undefined, { signal })
    outcome = await work()
  }
  return outcome
}
