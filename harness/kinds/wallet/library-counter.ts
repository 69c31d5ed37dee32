import { inspect } from 'node:util'
import { within } from '../../../base/deadline.ts'
import type { Issuance } from '../../../mock-op/issuer/issuance.ts'
import { NoAnswer } from '../../drivers/driver.ts'
import { quoted, withCause } from '../../site/app-client.ts'
import type { Site } from '../../site/site.ts'
import type { WalletLibrary } from './keys.ts'
import { type Answer, type Counter, limitFor } from './site.ts'

const IN_FULL = { depth: 12, maxStringLength: null, maxArrayLength: null, breakLength: Number.POSITIVE_INFINITY }

/** A library holds what its function returns. */
export class LibraryCounter implements Counter {
  readonly hops = []
  readonly #site: Site
  readonly #library: WalletLibrary
  #returned = ''

  constructor(site: Site, library: WalletLibrary) {
    this.#site = site
    this.#library = library
  }

  hand(issuance: Issuance, link: string): Promise<Answer> {
    const limitMs = limitFor(this.#site, issuance.settings)
    const late = (): Error => new NoAnswer(`The library gave no result in ${limitMs / 1000} s.`)
    return within(limitMs, this.#call(link, issuance.txCode), late)
  }

  async holdings(): Promise<string> {
    return this.#returned
  }

  async #call(link: string, txCode?: string): Promise<Answer> {
    try {
      const text = inspect(await this.#library.receive(link, { txCode }), IN_FULL)
      this.#returned += text
      return { said: `The library returned ${quoted(text)}.` }
    } catch (error) {
      return { said: `The library threw ${quoted(withCause(error))}.` }
    }
  }
}
