import { setTimeout as sleep } from 'node:timers/promises'
import { inspect } from 'node:util'
import { CookieJar } from 'tough-cookie'
import { within } from '../../../base/deadline.ts'
import { membersOf } from '../../../base/members.ts'
import { messageOf } from '../../../base/setup-error.ts'
import { type HttpRequest, type HttpResponse, sendRequest } from '../../../mock-op/http/http-request.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { Persona } from '../../../mock-op/state/personas.ts'
import { oneLine, shortened } from '../../../reports/plain-text.ts'
import { isGatewayError } from '../../../suites/kit/outcome.ts'
import { type Hop, NoAnswer, placeOf } from '../../drivers/driver.ts'
import { Throttled } from '../../site/throttling.ts'
import type { CibaApp, CibaFunction, OutcomeConfig, RequestConfig } from './keys.ts'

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

const quoted = (text: string): string => JSON.stringify(shortened(oneLine(text), 160))

const withCause = (error: unknown): string =>
  error instanceof Error && error.cause instanceof Error ? `${error.message}: ${error.cause.message}` : messageOf(error)

function parsed(json: string): Record<string, unknown> {
  try {
    return membersOf(JSON.parse(json))
  } catch {
    return {}
  }
}

/** Has the app start one request, and finds out how that ends. */
export class Caller {
  readonly hops: Hop[] = []
  readonly #user: Persona
  readonly #circumstances: Circumstances
  readonly #cookies = new CookieJar()
  #answer: Record<string, unknown> = {}

  constructor(user: Persona, circumstances: Circumstances) {
    this.#user = user
    this.#circumstances = circumstances
  }

  /** Throws when there is no clear ending in time. */
  async run({ request, outcome = { approved: '' } }: CibaApp): Promise<Ending> {
    if (typeof request === 'function') return this.#call(request)
    const deadline = clock() + this.#circumstances.limitMs
    const started = await this.#send(this.#requestOf(request))
    if (!outcome.url) return this.#ending(started, outcome)
    this.#answer = parsed(started.body)
    for (; ; await sleep(ASK_EVERY_MS, undefined, { signal: this.#circumstances.signal })) {
      const answer = await this.#send({ url: this.#filled(outcome.url, encodeURIComponent), headers: request.headers })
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

  #filled(text: string, encode = (value: string) => value): string {
    const values: Record<string, unknown> = { ...this.#user }
    return text.replace(/\{(answer\.)?(\w+)\}/g, (whole, isAnswer, name) => {
      const value = (isAnswer ? this.#answer : values)[name]
      return value === undefined ? whole : encode(String(value))
    })
  }

  #requestOf({
    url,
    method = 'POST',
    headers,
    body,
  }: Exclude<RequestConfig, CibaFunction>): Omit<HttpRequest, 'timeoutMs'> {
    const isForm = typeof body === 'string'
    const type = isForm ? 'application/x-www-form-urlencoded' : 'application/json'
    return {
      method,
      url: this.#filled(url, encodeURIComponent),
      headers: { ...(body !== undefined && { 'content-type': type }), ...headers },
      body: body && (isForm ? this.#filled(body, encodeURIComponent) : this.#filled(JSON.stringify(body))),
    }
  }

  async #send(request: Omit<HttpRequest, 'timeoutMs'>): Promise<HttpResponse> {
    const { url, method = 'GET' } = request
    const { limitMs, hasOpFailed } = this.#circumstances
    const key = `${method} ${placeOf(url)}`
    const hop: Hop = { at: clock(), method, url, navigation: false }
    // Of all the times that it is asked for the outcome, the evidence needs the last.
    this.hops.splice(1, 1, hop)
    const cookie = this.#cookies.getCookieStringSync(url)
    const own = Object.entries(request.headers ?? {}).map(([name, value]) => [name, this.#filled(value)])
    const headers = { ...(cookie && { cookie }), ...Object.fromEntries(own) }
    const response = await sendRequest({ ...request, headers, timeoutMs: limitMs }).catch((error) => {
      hop.error = messageOf(error)
      throw new NoAnswer(`${key} failed: ${hop.error}.`)
    })
    hop.status = response.status
    for (const line of response.headers['set-cookie'] ?? [])
      this.#cookies.setCookieSync(line, url, { ignoreError: true })
    if (response.status === 429) throw new Throttled(`${key} answered 429: the app is throttling.`)
    if (isGatewayError(response.status) && !hasOpFailed())
      throw new NoAnswer(`${key} answered ${response.status}, as a proxy does for an app that is down.`)
    return response
  }
}
