import { setTimeout as sleep } from 'node:timers/promises'
import type { PageView, Tab } from '../../../drivers/driver.ts'
import type { WebSite } from '../site.ts'
import { isAtOp } from '../site.ts'
import { describePage, doubtAbout, isOutOfOrder, type SessionCheck, type SignedInCheck } from './session-check.ts'

const POLL_MS = 25
const RELOAD_MS = 100
const MAX_PAUSE_MS = 500
/** How long a page without script is loaded again, while it is neither signed in nor signed out. */
const STATIC_WAIT_MS = 1000
/** How long a page with script is watched when it looks signed out only by what it lacks. */
export const PLAIN_WAIT_MS = 1000

export interface Reading {
  view: PageView
  signedIn: boolean
  /** How long the page took to show the user after it was at rest. */
  lagMs: number
  /** What it showed until then. */
  before: PageView[]
}

interface Browser {
  tab: Tab
  /** The page was loaded by the last step, and has not been read yet. */
  justArrived: boolean
  /** What would give away a session of anyone who could be signed in here. */
  people(): string[]
  load(url: string): Promise<void>
}

/** Reads from the pages of one browser whether it has a session. */
export class SessionReader {
  readonly #site: WebSite
  readonly #browser: Browser

  constructor(site: WebSite, browser: Browser) {
    this.#site = site
    this.#browser = browser
  }

  /** Not being seen signed in is not being seen signed out. A page that is neither is waited for, and then throws. */
  async readClearly(check: SessionCheck): Promise<Reading> {
    const { signedOut, url } = check
    const isOver = ({ signedIn, view }: Reading): boolean => signedIn || isAtOp(this.#site, view.url)
    // A stand-in's page knows the outcome, and may quote an error that names the user.
    const people = (): string[] => (this.#site.app.hasPages ? this.#browser.people() : [])
    const doubt = (reading: Reading): string | undefined =>
      isOver(reading) ? undefined : doubtAbout(reading.view, signedOut, people())
    let reading = await this.read(check)
    const began = Date.now()
    for (let pauseMs = 0; doubt(reading); pauseMs = Math.min(pauseMs * 2 + POLL_MS, MAX_PAUSE_MS)) {
      const { view } = reading
      const mayChange = (view.scripted && this.#site.driver.browser) || isOutOfOrder(view)
      if (Date.now() - began > (mayChange ? this.#site.target.timeoutsMs.page : STATIC_WAIT_MS))
        throw new Error(`${describePage(view)}. ${doubt(reading)}.`)
      // A message about the failed login is often gone on the next load, so that comes first.
      if (pauseMs > 0 && !isOutOfOrder(view)) await check.learnErrorPages()
      if (!doubt(reading)) break
      await sleep(pauseMs)
      if (url && (!mayChange || view.status >= 400)) await this.#browser.load(url)
      reading = await this.#look(check)
    }
    const mayBeHalfDrawn = !isOver(reading) && reading.view.scripted && signedOut.likenessOf(reading.view) === 'plain'
    if (!mayBeHalfDrawn || !this.#site.driver.browser) return reading
    const later = await this.#await({ ...check, patienceMs: PLAIN_WAIT_MS, writesLate: false }, reading)
    if (doubt(later)) throw new Error(`${describePage(later.view)}. ${doubt(later)}.`)
    return later
  }

  /** Reads the session in the same tab, where an RP may keep it. */
  async read(check: SignedInCheck): Promise<Reading> {
    const { url } = check
    const isThere = !url || (this.#browser.justArrived && (await this.#browser.tab.view()).url === url)
    let reading = isThere ? await this.#look(check) : undefined
    // The page on which a login ends may show an error in front of a session, so only a fresh load can say "no".
    if (url && !reading?.signedIn) {
      await this.#browser.load(url)
      reading = undefined
    }
    return this.#await(check, reading ?? (await this.#look(check)))
  }

  async #await(check: SignedInCheck, first: Reading): Promise<Reading> {
    const { url, patienceMs, writesLate } = check
    const restedAt = Date.now()
    const before: PageView[] = []
    let reading = first
    while (!reading.signedIn && (reading.view.scripted || writesLate) && Date.now() - restedAt < patienceMs) {
      if (before.at(-1)?.text !== reading.view.text) before.push(reading.view)
      await sleep(writesLate ? RELOAD_MS : POLL_MS)
      if (url && writesLate) await this.#browser.load(url)
      reading = await this.#look(check)
    }
    return { ...reading, before, lagMs: Date.now() - restedAt }
  }

  async #look({ isSignedIn }: SignedInCheck): Promise<Reading> {
    const view = await this.#browser.tab.view()
    const byFunction = typeof this.#site.app.signedIn === 'function'
    const signedIn =
      (byFunction || !isAtOp(this.#site, view.url)) &&
      (await isSignedIn(this.#browser.tab, view, this.#browser.people()))
    return { view: byFunction ? await this.#browser.tab.view() : view, signedIn, before: [], lagMs: 0 }
  }
}
