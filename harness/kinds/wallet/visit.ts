import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Issuance } from '../../../mock-op/issuer/issuance.ts'
import type { Grant } from '../../../mock-op/issuer/messages.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { Hop } from '../../drivers/driver.ts'
import { AppCounter } from './app-counter.ts'
import { LibraryCounter } from './library-counter.ts'
import { type Answer, type Counter, limitFor, type WalletSite } from './site.ts'

/** How a wallet shows a credential: by its claims, or as the issuer sent it. */
export type Form = 'claims' | 'raw'

export interface Reception extends Answer {
  /** Absent when the credential did not show. */
  form?: Form
  /** How long after the wallet's answer it showed. */
  lagMs: number
}

const LOOK_EVERY_MS = 40
/** How long after an interval a wallet is waited for. */
const COMEBACK_MS = 5000

function formIn(holdings: string, { persona, emailDisclosures }: Issuance): Form | undefined {
  // The part before the @, which no encoding changes.
  if (holdings.includes(persona.preferred_username)) return 'claims'
  return emailDisclosures.some((disclosure) => holdings.includes(disclosure)) ? 'raw' : undefined
}

/** One user's dealings with the wallet: some offers, and looks at what it holds. */
export class Visit {
  readonly #site: WalletSite
  readonly #counter: Counter
  readonly #issuances: Issuance[] = []
  readonly #seen = new Map<Issuance, Form>()
  #holdings = ''

  /** `fault` is the one that may keep the wallet busy for longest. */
  constructor(site: WalletSite, fault: Fault = {}) {
    const { wallet } = site
    this.#site = site
    this.#counter =
      'receive' in wallet
        ? new LibraryCounter(site, wallet)
        : new AppCounter(site, wallet, limitFor(site, fault.settings?.issuance))
  }

  get hops(): Hop[] {
    return this.#counter.hops
  }

  /** The persona is new whatever the seed, since a wallet may still hold the credentials of an earlier run. */
  open(grant: Grant, fault: Fault = {}): Issuance {
    const { issuer, op } = this.#site
    const issuance = issuer.open(op.persona(randomUUID()), fault, grant)
    this.#issuances.push(issuance)
    return issuance
  }

  /** Ends once the credential shows, or an app has not been heard from for `quietMs`. */
  async receive(issuance: Issuance, quietMs: (answer: Answer) => number): Promise<Reception> {
    const { issuer, signal, wallet } = this.#site
    signal.throwIfAborted()
    const { link, event } = await issuer.offer(issuance)
    const answer = await this.#counter.hand(issuance, link)
    event.completed = true
    const answeredAt = clock()
    const deadline = answeredAt + limitFor(this.#site, issuance.settings) + quietMs(answer)
    for (let lagMs = 0; ; lagMs = clock() - answeredAt) {
      const lookedAt = clock()
      await this.#look()
      const form = this.#seen.get(issuance)
      const heardAt = Math.max(answeredAt, issuance.log.since().at(-1)?.at ?? 0)
      const dueAt = issuance.deferred ? issuance.deferred.notBefore + COMEBACK_MS : 0
      const isOver = lookedAt > Math.min(deadline, Math.max(heardAt + quietMs(answer), dueAt))
      if (form || isOver || 'receive' in wallet) return { ...answer, form, lagMs }
      await sleep(LOOK_EVERY_MS, undefined, { signal })
    }
  }

  /** Looks once more, at a later time than the offer's. */
  async showsByNow(issuance: Issuance): Promise<boolean> {
    await this.#look()
    return this.stillShows(issuance)
  }

  /** At any look so far. */
  formSeen(issuance: Issuance): Form | undefined {
    return this.#seen.get(issuance)
  }

  /** At the last look. */
  stillShows(issuance: Issuance): boolean {
    return formIn(this.#holdings, issuance) !== undefined
  }

  close(): void {
    for (const issuance of this.#issuances) this.#site.issuer.close(issuance)
  }

  async #look(): Promise<void> {
    this.#holdings = await this.#counter.holdings()
    for (const issuance of this.#issuances) {
      const form = formIn(this.#holdings, issuance)
      if (form) this.#seen.set(issuance, form)
    }
  }
}
