import { setTimeout as sleep } from 'node:timers/promises'
import { firstOf } from '../../../base/first-of.ts'
import type { Issuance } from '../../../mock-op/issuer/issuance.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import { clock, type OpEvent } from '../../../mock-op/state/events.ts'
import type { Receipt, WalletFacts, WalletStage } from '../../../suites/kit/wallet/stage.ts'
import type { Hop } from '../../drivers/driver.ts'
import type { Witness } from '../../site/staged-testbed.ts'
import type { Calibration } from './calibration.ts'
import type { WalletSite } from './site.ts'
import { Visit } from './visit.ts'

/** An app is not blamed for a missing credential before it has been quiet for this long. */
const BEFORE_BLAME_MS = 2000
/** The least time until a wallet that works in the background is asked again for a credential that it lacked. */
const SECOND_LOOK_MS = 3000

/**
 * One try of a case. That an app does not show a credential counts only between two valid ones. The one before must
 * still show, so the list has not dropped the case's. The one after has shown, so the case's is not merely late.
 */
export class IssuanceStage implements WalletStage, Witness {
  readonly fault: Fault
  readonly facts: WalletFacts
  readonly #site: WalletSite
  readonly #quietMs: number
  readonly #worksInBackground: boolean
  readonly #expectsRefusal: boolean
  readonly #visit: Visit
  #issuance?: Issuance
  #hops: Hop[] = []

  constructor(
    site: WalletSite,
    { facts, quietMs, worksInBackground }: Calibration,
    fault: Fault = {},
    expectsRefusal = false,
  ) {
    this.fault = fault
    this.facts = facts
    this.#site = site
    this.#quietMs = quietMs
    this.#worksInBackground = worksInBackground
    this.#expectsRefusal = expectsRefusal
    this.#visit = new Visit(site, fault)
  }

  async receive(lingerMs = 0): Promise<Receipt> {
    const visit = this.#visit
    const isApp = !('receive' in this.#site.wallet)
    const before = isApp && this.#expectsRefusal ? await this.#beside('before') : undefined
    const issuance = visit.open(firstOf(this.facts.grants), this.fault)
    this.#issuance = issuance
    const began = clock()
    const { said, form } = await visit
      .receive(issuance, ({ isError }) =>
        Math.max(this.#quietMs, lingerMs, this.#expectsRefusal || isError ? 0 : BEFORE_BLAME_MS),
      )
      .finally(() => {
        this.#hops = visit.hops.filter(({ at }) => at >= began)
      })
    if (!form && before && !visit.stillShows(before))
      throw new Error(
        '"holds.url" no longer shows a valid credential from just before, so it may have dropped this one too.',
      )
    if (!form && isApp) await this.#beside('after')
    const late = !form && before && (await this.#keptLate(issuance))
    if (late)
      return {
        issuance,
        isHeld: true,
        summary: `The wallet came to hold the credential of ${late.persona.name}, some time after its offer.`,
      }
    return this.#receipt(issuance, said)
  }

  async until(holds: () => boolean, ms: number): Promise<boolean> {
    for (const deadline = clock() + ms; !holds() && clock() < deadline; )
      await sleep(20, undefined, { signal: this.#site.signal })
    return holds()
  }

  /** Tries a valid issuance. Returns what went wrong, or nothing. */
  async problemOfValid(issuance = this.#visit.open(firstOf(this.facts.grants))): Promise<string | undefined> {
    const quietMs = Math.max(this.#quietMs, BEFORE_BLAME_MS)
    const { form, said } = await this.#visit.receive(issuance, ({ isError }) => (isError ? 0 : quietMs))
    return form ? undefined : `The wallet does not show a valid credential. ${said}`
  }

  events(): OpEvent[] {
    return this.#issuance?.log.since() ?? []
  }

  hops(): Hop[] {
    return this.#hops
  }

  async close(): Promise<void> {
    this.#visit.close()
  }

  /** A wallet may store a bad credential only after a retry. So each try looks again for that of the try before. */
  async #keptLate(issuance: Issuance): Promise<Issuance | undefined> {
    const { missing, signal } = this.#site
    const earlier = missing.get(this.fault)
    missing.set(this.fault, { issuance, since: clock(), isThere: () => this.#visit.showsByNow(issuance) })
    if (!earlier) return undefined
    if (this.#worksInBackground)
      await sleep(Math.max(0, earlier.since + SECOND_LOOK_MS - clock()), undefined, { signal })
    return (await earlier.isThere()) ? earlier.issuance : undefined
  }

  /** By the case's own grant, so that it also vouches for that. */
  async #beside(when: 'before' | 'after'): Promise<Issuance> {
    const issuance = this.#visit.open(this.fault.settings?.issuance?.grant ?? firstOf(this.facts.grants))
    const problem = await this.problemOfValid(issuance)
    if (problem) throw new Error(`A valid issuance just ${when} this one failed. ${problem}`)
    return issuance
  }

  #receipt(issuance: Issuance, said: string): Receipt {
    const form = this.#visit.formSeen(issuance)
    // A library that returns claims for a valid credential may well return a bad one raw, beside its error.
    const isHeld =
      'receive' in this.#site.wallet && this.facts.keepsCredentials ? form === 'claims' : form !== undefined
    if (isHeld) return { issuance, isHeld, summary: `The wallet holds the credential of ${issuance.persona.name}.` }
    const error = issuance.log.since().at(-1)?.error
    const last = error ? ` The issuer last answered ${error}.` : ''
    return { issuance, isHeld, summary: `The wallet does not hold the credential. ${said}${last}` }
  }
}
