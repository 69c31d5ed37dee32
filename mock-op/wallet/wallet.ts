import { messageOf } from '../../base/setup-error.ts'
import { type HttpResponse, sendRequest } from '../http/http-request.ts'
import type { Claims } from '../messages/messages.ts'
import { type Endpoint, newEvent, type OpEvent } from '../state/events.ts'
import type { Login } from '../state/login.ts'
import type { WalletRequest } from './messages.ts'
import { type Invocation, readRequest } from './request.ts'
import { type Holding, ResponseMaker } from './response.ts'

export interface Reach {
  /** Throws for a URL that is not the target's. A request must not aim the wallet at another host. */
  check(url: string): void
  /** Throws for an answer that is not the verifier's own. */
  onAnswer(event: OpEvent): void
  timeoutMs: number
}

/** An object goes as JSON. */
export const asForm = (params: Claims): Record<string, string> =>
  Object.fromEntries(
    Object.entries(params).map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]),
  )

/** The mock wallet, for one request. It logs what it sends on the login, whose fault it applies. */
export class Wallet {
  readonly #login: Login
  readonly #holding: Holding
  readonly #reach: Reach

  constructor(login: Login, holding: Holding, reach: Reach) {
    this.#login = login
    this.#holding = holding
    this.#reach = reach
  }

  read(invocation: Invocation, options?: { posts?: boolean }): Promise<WalletRequest> {
    const headers = { accept: 'application/oauth-authz-req+jwt' }
    return readRequest(
      invocation,
      (url, form) => this.#send(this.#logged('request-uri', form ? 'POST' : 'GET', url), form, headers),
      options,
    )
  }

  /** `deliver` takes the response to the verifier by another way than a POST. */
  async handOver(request: WalletRequest, url: string, deliver: (response: Claims) => Promise<void>): Promise<void> {
    const event = this.#logged('presentation', 'RETURN', url)
    await deliver(await new ResponseMaker(this.#login, request, this.#holding, event).make())
    event.completed = true
  }

  async post(request: WalletRequest, url: string): Promise<HttpResponse> {
    const event = this.#logged('presentation', 'POST', url)
    return this.#send(event, asForm(await new ResponseMaker(this.#login, request, this.#holding, event).make()))
  }

  #logged(endpoint: Endpoint, method: string, url: string): OpEvent {
    if (method !== 'RETURN') this.#reach.check(url)
    const event = newEvent(endpoint, method, url)
    this.#login.log.add(event)
    return event
  }

  async #send(event: OpEvent, form?: Record<string, string>, headers = {}): Promise<HttpResponse> {
    const { method, url } = event
    const response = await sendRequest({
      method,
      url,
      headers: { ...headers, ...(form && { 'content-type': 'application/x-www-form-urlencoded' }) },
      body: form && new URLSearchParams(form).toString(),
      timeoutMs: this.#reach.timeoutMs,
    }).catch((error) => {
      event.error = messageOf(error)
      return { status: 0, headers: {}, body: '' }
    })
    event.status = response.status
    this.#reach.onAnswer(event)
    event.completed = true
    return response
  }
}
