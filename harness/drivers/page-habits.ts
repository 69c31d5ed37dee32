import type { PageView } from './driver.ts'

/** Begins the console message by which a page tells of a timer. */
export const TIMER_MARKER = 'oidc-gauntlet timer: '

/** Timers that fired on a page, and left it as it was. */
export interface VainWait {
  timers: string[]
  view: PageView
}

/** What an app's pages were seen to keep doing, which therefore need not be waited for. */
export class PageHabits {
  calibrating = false
  /** Requests that valid logins leave open or keep repeating, such as long polls. */
  readonly background = new Set<string>()
  /** The pages of valid logins never stop setting timers, so a second of waiting has to do. */
  restless = false
  readonly #inVain = new Set<string>()
  readonly #onTheWay = new Set<string>()

  /** The timers that were waited out for nothing, and that no login of calibration met on its way. */
  get idleTimers(): string[] {
    return [...this.#inVain].filter((timer) => !this.#onTheWay.has(timer))
  }

  /**
   * For a tab that is done, with all timers that `fired` in it. A timer may work where no page shows it, as in storage.
   * So calibration clears only those that fired when the tab already looked as it did at `last`.
   */
  learnTimers(fired: string[], waits: VainWait[], last?: PageView): void {
    const isCleared = ({ view }: VainWait): boolean => view.url === last?.url && view.text === last.text
    const inVain = waits.filter((wait) => !this.calibrating || isCleared(wait)).flatMap(({ timers }) => timers)
    const count = (timers: string[], timer: string): number => timers.filter((other) => other === timer).length
    for (const timer of inVain) this.#inVain.add(timer)
    if (!this.calibrating) return
    for (const timer of fired) if (count(fired, timer) > count(inVain, timer)) this.#onTheWay.add(timer)
  }
}
