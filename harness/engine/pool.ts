import type { Lulls } from '../drivers/lulls.ts'

export type Work = () => Promise<unknown>

/** With all their work in a lull, so many are open for each worker. Each holds a page, and so memory. */
const OPEN_PER_WORKER = 4

/**
 * Does the work that `next` hands out, so many pieces at a time, and resolves when `next` has none and all are done.
 * `next` is asked again after each piece. Those that are in a lull do not count.
 */
export async function inPool(next: () => Work | undefined, workers: number, lulls?: Lulls): Promise<void> {
  const failures: unknown[] = []
  let open = 0
  const hasRoom = (): boolean => open - (lulls?.count ?? 0) < workers && open < workers * OPEN_PER_WORKER
  await new Promise<void>((done) => {
    const fill = (): void => {
      while (failures.length === 0 && hasRoom()) {
        const work = next()
        if (!work) break
        open++
        work().then(finish, (error) => finish(failures.push(error)))
      }
      if (open === 0) done()
    }
    const finish = (_outcome: unknown): void => {
      open--
      fill()
    }
    if (lulls) lulls.onBegin = fill
    fill()
  })
  if (lulls) lulls.onBegin = undefined
  if (failures.length > 0) throw failures[0]
}
