// These functions run inside the RP's pages. They are sent as text, so they can use nothing from outside themselves.

interface Activity {
  /** Brief timers, WebCrypto calls and response bodies that the page is waiting for. */
  pending: number
  /** The names of the longer timers that it is waiting for, by their IDs. */
  timers: Map<unknown, string>
  /** Told just before one of those fires. */
  onTimer?(name: string): void
  /** When any of that last began or ended, if it ever did. */
  changedAt?: number
  /** When the page began to navigate away. */
  leavingAt?: number
  wait(ms: number): Promise<void>
}

type Watched = typeof globalThis & { [key: symbol]: Activity | undefined; navigation?: EventTarget }

/**
 * Counts the work that a page has under way, which no network event shows. Nothing that the page sees changes.
 * A timer that fires is logged after `marker`, since the page may be gone before it can be asked.
 */
export function watchActivity(marker: string): void {
  const BRIEF_TIMER_MS = 100
  const MAX_TIMER_MS = 3000
  const POLL_AFTER = 3
  const page = globalThis as Watched
  const { setTimeout, setInterval, clearTimeout } = window
  const log = console.debug
  const { pathname } = location
  const activity: Activity = {
    pending: 0,
    timers: new Map(),
    wait: (ms) => new Promise((done) => setTimeout(done, ms)),
  }
  Object.defineProperty(page, Symbol.for('oidc-gauntlet'), { value: activity })
  const count = (change: number): void => {
    activity.pending += change
    activity.changedAt = performance.now()
  }

  const brief = new Set<unknown>()
  const fired = new Map<number, number>()
  const finish = (id: unknown): void => {
    if (brief.delete(id)) count(-1)
    else if (activity.timers.delete(id)) count(0)
  }
  const watchTimers =
    (schedule: Window['setTimeout'], longest: number) =>
    (handler: TimerHandler, delay = 0, ...args: unknown[]): number => {
      // A delay that keeps coming back is a poll, and would never let the page rest.
      if (typeof handler !== 'function' || delay > longest || (fired.get(delay) ?? 0) >= POLL_AFTER)
        return schedule(handler, delay, ...args)
      const id = schedule(() => {
        fired.set(delay, (fired.get(delay) ?? 0) + 1)
        const name = activity.timers.get(id)
        if (name) log(marker + name)
        if (name) activity.onTimer?.(name)
        finish(id)
        handler.apply(window, args)
      }, delay)
      const isBrief = !(delay > BRIEF_TIMER_MS)
      if (isBrief) brief.add(id)
      else activity.timers.set(id, `${pathname} ${delay} ${String(handler).slice(0, 200)}`)
      count(isBrief ? 1 : 0)
      return id
    }
  const clear = (id?: number): void => {
    finish(id)
    clearTimeout(id)
  }
  Object.assign(window, {
    setTimeout: watchTimers(setTimeout, MAX_TIMER_MS),
    setInterval: watchTimers(setInterval, MAX_TIMER_MS / 3),
    clearTimeout: clear,
    clearInterval: clear,
  })

  const watchPromises = (owner: object | undefined, names: string[]): void => {
    const methods = (owner ?? {}) as Record<string, (...args: unknown[]) => Promise<unknown>>
    for (const name of names) {
      const original = methods[name]
      if (!original) continue
      methods[name] = function (this: unknown, ...args) {
        const result = original.apply(this, args)
        count(1)
        return result.finally(() => count(-1))
      }
    }
  }
  watchPromises(window.SubtleCrypto?.prototype, [
    'decrypt',
    'deriveBits',
    'deriveKey',
    'digest',
    'exportKey',
    'generateKey',
    'importKey',
    'sign',
    'unwrapKey',
    'verify',
  ])
  watchPromises(Response.prototype, ['json', 'text'])

  page.navigation?.addEventListener('navigate', (event) => {
    const { sameDocument } = (event as Event & { destination: { sameDocument: boolean } }).destination
    if (sameDocument) count(0)
    else activity.leavingAt = performance.now()
  })
}

export interface RestLimits {
  quietMs: number
  limitMs: number
  maxText: number
  /** The names of the timers that are not waited for. Without it, only brief timers are. */
  idleTimers?: string[]
}

export interface RestingPage {
  text: string
  scripted: boolean
  busy: boolean
  /** The timers that fired meanwhile, if the page looks just as it did before the first of them. */
  inVain: string[]
}

/** Waits until the page has been idle for `quietMs`, and reads it. A page without script is at rest once it is parsed. */
export async function readAtRest({ quietMs, limitMs, maxText, idleTimers }: RestLimits): Promise<RestingPage> {
  const LEAVING_MS = 1000
  const LOAD_MS = 3000
  const activity = (globalThis as Watched)[Symbol.for('oidc-gauntlet')]
  if (document.readyState === 'loading')
    await new Promise((done) => document.addEventListener('DOMContentLoaded', done))
  const refresh = document.querySelector('meta[http-equiv="refresh" i]')?.getAttribute('content') ?? ''
  const refreshMs = /^\s*[0-3]\s*[;,]/.test(refresh) ? Number.parseInt(refresh, 10) * 1000 + LEAVING_MS : 0
  // A script may have taken itself out of the page.
  const hasRun = activity?.changedAt !== undefined
  const scripted = hasRun || refreshMs > 0 || document.querySelector('script, iframe, [onload], [onerror]') !== null
  const shown = (): string =>
    // biome-ignore lint/performance/useDomNodeTextContent: only what a person can see says who is signed in
    window.innerWidth > 0 && window.innerHeight > 0 ? (document.body?.innerText ?? '').slice(0, maxText) : ''
  if (!scripted || !activity) return { text: shown(), scripted, busy: false, inVain: [] }

  const fired: string[] = []
  let before: string | undefined
  const began = performance.now()
  let deadline = began + limitMs
  activity.onTimer = (name) => {
    // It takes the whole quiet time to see that nothing comes of it.
    if (before === undefined) deadline = performance.now() + limitMs
    before ??= location.href + shown()
    fired.push(name)
  }
  const isBusy = ({ pending, timers, leavingAt = -LEAVING_MS }: Activity): boolean =>
    pending > 0 ||
    (idleTimers !== undefined && [...timers.values()].some((name) => !idleTimers.includes(name))) ||
    performance.now() < leavingAt + LEAVING_MS ||
    performance.now() < began + refreshMs ||
    (document.readyState !== 'complete' && performance.now() < LOAD_MS)
  // Idle time is counted in turns of the page's own event loop, so a starved CPU cannot make a busy page look idle.
  let idleTurns = 0
  const turnMs = Math.min(20, quietMs)
  while (idleTurns * turnMs < quietMs && performance.now() < deadline) {
    const { changedAt } = activity
    await activity.wait(turnMs)
    idleTurns = isBusy(activity) || activity.changedAt !== changedAt ? 0 : idleTurns + 1
  }
  activity.onTimer = undefined
  const text = shown()
  return { text, scripted, busy: idleTurns * turnMs < quietMs, inVain: before === location.href + text ? fired : [] }
}
