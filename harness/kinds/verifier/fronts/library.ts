import { inspect } from 'node:util'
import { within } from '../../../../base/deadline.ts'
import type { Claims } from '../../../../mock-op/messages/messages.ts'
import { asForm } from '../../../../mock-op/wallet/wallet.ts'
import { NoAnswer } from '../../../drivers/driver.ts'
import { quoted, withCause } from '../../../site/app-client.ts'
import type { VerifyFunction } from '../keys.ts'
import type { Front, Sight } from './front.ts'
import { requestInJson } from './request-links.ts'

const WAITING: Sight = { text: '', summary: 'the function is waiting for the wallet', isApproved: false }

/** One call of the config's function, which stops in the middle for the wallet's response. */
export class LibraryFront implements Front {
  readonly hops = []
  readonly #verify: VerifyFunction
  readonly #limitMs: number
  #resume?: (form: Record<string, string>) => void
  #ended?: Promise<Sight>
  #hasResponse = false

  constructor(verify: VerifyFunction, limitMs: number) {
    this.#verify = verify
    this.#limitMs = limitMs
  }

  async begin(): ReturnType<Front['begin']> {
    const given = await this.#inTime(
      new Promise((resolve, reject) => {
        this.#ended = this.#call((request) => {
          resolve(request)
          return new Promise((resume) => {
            this.#resume = resume
          })
        })
        this.#ended.then(({ summary }) => reject(new Error(`"verify" never called its argument.\nSeen: ${summary}.`)))
      }),
    )
    const params = requestInJson(given)
    if (!params)
      throw new Error(
        `"verify" passed ${quoted(inspect(given))}, which is neither the URL of a request nor its parameters.`,
      )
    return { source: 'library', invocation: { params } }
  }

  async #call(present: Parameters<VerifyFunction>[0]): Promise<Sight> {
    try {
      const value = await this.#verify(present)
      const text = inspect(value, { depth: 6, breakLength: Number.POSITIVE_INFINITY })
      return { text, isApproved: value !== null && value !== false, summary: `the library returned ${quoted(text)}` }
    } catch (error) {
      return { text: '', isApproved: false, summary: `the library threw ${quoted(withCause(error))}` }
    }
  }

  #inTime<T>(promise: Promise<T>): Promise<T> {
    return within(
      this.#limitMs,
      promise,
      () => new NoAnswer(`The library gave no result in ${this.#limitMs / 1000} s.`),
    )
  }

  async handBack(response: Claims): Promise<void> {
    this.#hasResponse = true
    this.#resume?.(asForm(response))
  }

  async comeBack(): Promise<void> {}

  async look(): Promise<Sight> {
    return this.#hasResponse && this.#ended ? this.#inTime(this.#ended) : WAITING
  }
}
