import { setTimeout as sleep } from 'node:timers/promises'
import { faker } from '@faker-js/faker/locale/en'

/** Time and chance, as the scheduler uses them. */
export interface Pace {
  now(): number
  wait(ms: number): Promise<void>
  shuffled<T>(items: T[]): T[]
  toss(): boolean
}

/** Real time, and the chance of a seed. */
export function paceOf(seed: number, signal: AbortSignal): Pace {
  let draws = 0
  // The personas share this generator, so it is seeded for each draw.
  const seeded = (): typeof faker => {
    faker.seed([seed % 2 ** 32, draws++])
    return faker
  }
  return {
    now: () => performance.now(),
    wait: (ms) => sleep(ms, undefined, { signal }),
    shuffled: (items) => seeded().helpers.shuffle(items),
    toss: () => seeded().datatype.boolean(),
  }
}
