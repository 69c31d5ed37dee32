import { setTimeout as sleep } from 'node:timers/promises'
import type { Site } from './site.ts'

const WAITS_MS = [250, 1000, 3000]

/** Restarts the RP, or gives whoever runs it a few seconds to. False when the control still fails. */
export async function recover({ rp, signal }: Site, control: () => Promise<string | undefined>): Promise<boolean> {
  for (const ms of rp.restartable ? [0] : WAITS_MS) {
    await sleep(ms, undefined, { signal })
    const started = await rp.start().then(
      () => true,
      () => false,
    )
    if (started && (await control()) === undefined) return true
  }
  return false
}
