import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import type { Site } from './site.ts'

const PAUSES_MS = [0, 50, 250]

/**
 * A valid login of calibration, tried again when it fails: an unsteady target can be scored, and only one that always
 * fails is set up wrongly. A login that ran into a timeout is not repeated, so that its diagnosis comes soon.
 */
export async function persistently<T>(site: Site, validLogin: (tries: number) => Promise<T>): Promise<T> {
  const { steadiness, signal, target } = site
  const failures: SetupError[] = []
  for (;;) {
    const began = Date.now()
    try {
      const outcome = await validLogin(failures.length)
      const [first] = failures.map((error) => messageOf(error).replace(/:.*/s, '.'))
      if (first) steadiness.noteUnsteady(first, failures.length)
      steadiness.noteWorked()
      return outcome
    } catch (error) {
      if (!(error instanceof SetupError)) throw error
      const pauseMs = PAUSES_MS[failures.length]
      failures.push(error)
      if (pauseMs === undefined || Date.now() - began > target.timeoutsMs.page / 2) throw failures[0]
      await sleep(pauseMs, undefined, { signal })
    }
  }
}
