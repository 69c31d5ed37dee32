import { setTimeout as sleep } from 'node:timers/promises'
import { inspect } from 'node:util'
import { within } from '../../../base/deadline.ts'
import type { HttpResponse } from '../../../mock-op/http/http-request.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { Persona } from '../../../mock-op/state/personas.ts'
import type { CibaFunction, OutcomeConfig } from '../../config/request-keys.ts'
import { type Hop, NoAnswer } from '../../drivers/driver.ts'
import { AppClient, jsonMembers, quoted, withCause } from '../../site/app-client.ts'
import type { CibaApp } from './keys.ts'

export interface Ending {
  isApproved: boolean
  text: string
  summary: string
}

interface Circumstances {
  limitMs: number
  signal: AbortSignal
  /** When it has, a 502 is the app's own honest answer. */
  hasOpFailed(): boolean
}

const ASK_EVERY_MS = 50

/** Has the app start one request, and finds out how that ends. */
export class Caller {
  readonly #user: Persona
  readonly #circumstances: Circumstances
  readonly #app: AppClient

  constructor(user: Persona, circumstances: Circumstances) {
    this.#user = user
    this.#circumstances = circumstances
    this.#app = new AppClient(user, circumstances.limitMs, circumstances.hasOpFailed)
  }

  get hops(): Hop[] {
    return this.#app.hops
  }

  /** Throws when there is no clear ending in time. */
  async run({ request, outcome = { approved: '' } }: CibaApp): Promise<Ending> {
    if (typeof request === 'function') return this.#call(request)
    const deadline = clock() + this.#circumstances.limitMs
    const started = await this.#app.call(request)
    if (!outcome.url) return this.#ending(started, outcome)
    this.#app.values.answer = jsonMembers(started.body)
    for (; ; await sleep(ASK_EVERY_MS, undefined, { signal: this.#circumstances.signal })) {
      const answer = await this.#app.call({ url: outcome.url, method: 'GET', headers: request.headers })
      const ending = this.#ending(answer, outcome)
      if (ending.isApproved || answer.body.includes(outcome.refused ?? '')) return ending
      if (started.status >= 400) return this.#ending(started, outcome)
      if (clock() > deadline)
        throw new Error(
          `Neither "outcome.approved" nor "outcome.refused" showed in time. The app said ${quoted(answer.body)}.`,
        )
    }
  }

  #call(request: CibaFunction): Promise<Ending> {
    const { limitMs } = this.#circumstances
    const called = (async (): Promise<Ending> => {
      const value = await request({ ...this.#user })
      const text = inspect(value, { depth: 4, breakLength: Number.POSITIVE_INFINITY })
      const isApproved = value !== null && value !== false
      return {
        isApproved,
        text,
        summary: isApproved ? 'The library returned a result.' : `The library returned ${text}.`,
      }
    })().catch((error) => ({ isApproved: false, text: '', summary: `The library threw ${quoted(withCause(error))}.` }))
    return within(limitMs, called, () => new NoAnswer(`The library gave no result in ${limitMs / 1000} s.`))
  }

  #ending({ status, body }: HttpResponse, { approved }: OutcomeConfig): Ending {
    const isApproved = body.includes(approved)
    const summary = `${isApproved ? 'Approved' : 'Not approved'}: the app answered ${status} and said ${quoted(body)}.`
    return { isApproved, text: body, summary }
  }
}
