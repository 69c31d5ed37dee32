import { CookieJar } from 'tough-cookie'
import { membersOf } from '../../base/members.ts'
import { messageOf } from '../../base/setup-error.ts'
import { type HttpRequest, type HttpResponse, sendRequest } from '../../mock-op/http/http-request.ts'
import { clock } from '../../mock-op/state/events.ts'
import { oneLine, shortened } from '../../reports/plain-text.ts'
import { isGatewayError } from '../../suites/kit/outcome.ts'
import type { AppRequest } from '../config/request-keys.ts'
import { type Hop, NoAnswer, placeOf } from '../drivers/driver.ts'
import { Throttled } from './throttling.ts'

export const quoted = (text: string): string => JSON.stringify(shortened(oneLine(text), 160))

export const withCause = (error: unknown): string =>
  error instanceof Error && error.cause instanceof Error ? `${error.message}: ${error.cause.message}` : messageOf(error)

export function jsonMembers(json: string): Record<string, unknown> {
  try {
    return membersOf(JSON.parse(json))
  } catch {
    return {}
  }
}

const asIs = (value: string): string => value
const inJson = (value: string): string => JSON.stringify(value).slice(1, -1)

/** Calls an app's own API, as the config describes it, with one jar of cookies. */
export class AppClient {
  readonly hops: Hop[] = []
  /** What `{name}` and `{name.member}` stand for. */
  readonly values: Record<string, unknown>
  readonly #limitMs: number
  readonly #hasMockFailed: () => boolean
  readonly #cookies = new CookieJar()

  /** When the mock has failed, a 502 is the app's own honest answer. */
  constructor(values: object, limitMs: number, hasMockFailed = () => false) {
    this.values = { ...values }
    this.#limitMs = limitMs
    this.#hasMockFailed = hasMockFailed
  }

  /** A name that has no value stays as it is. */
  filled(text: string, encode = asIs): string {
    return text.replace(/\{([\w.]+)\}/g, (whole, path: string) => {
      const value = path.split('.').reduce<unknown>((owner, name) => membersOf(owner)[name], this.values)
      return value === undefined ? whole : encode(String(value))
    })
  }

  /** Throws when there is no answer, or only a proxy's or a throttle's. */
  call({ url, method = 'POST', headers = {}, body }: AppRequest): Promise<HttpResponse> {
    const saysJson = Object.entries(headers).some(
      ([name, value]) => /^content-type$/i.test(name) && /json/i.test(value),
    )
    const isForm = typeof body === 'string' && !saysJson
    const text = typeof body === 'string' ? body : JSON.stringify(body)
    const type = isForm ? 'application/x-www-form-urlencoded' : 'application/json'
    const own = Object.entries(headers).map(([name, value]) => [name, this.filled(value)])
    return this.#send({
      method,
      url: this.filled(url, encodeURIComponent),
      headers: { ...(body !== undefined && { 'content-type': type }), ...Object.fromEntries(own) },
      body: body && this.filled(text, isForm ? encodeURIComponent : inJson),
    })
  }

  async #send(request: Omit<HttpRequest, 'timeoutMs'>): Promise<HttpResponse> {
    const { url, method = 'GET' } = request
    const key = `${method} ${placeOf(url)}`
    const hop: Hop = { at: clock(), method, url, navigation: false }
    // Of all the times that it is asked the same, the evidence needs the last.
    if (this.hops.at(-1)?.url === url) this.hops.pop()
    this.hops.push(hop)
    const cookie = this.#cookies.getCookieStringSync(url)
    const headers = { ...(cookie && { cookie }), ...request.headers }
    const response = await sendRequest({ ...request, headers, timeoutMs: this.#limitMs }).catch((error) => {
      hop.error = messageOf(error)
      throw new NoAnswer(`${key} failed: ${hop.error}.`)
    })
    hop.status = response.status
    for (const line of response.headers['set-cookie'] ?? [])
      this.#cookies.setCookieSync(line, url, { ignoreError: true })
    if (response.status === 429) throw new Throttled(`${key} answered 429: the app is throttling.`)
    if (isGatewayError(response.status) && !this.#hasMockFailed())
      throw new NoAnswer(`${key} answered ${response.status}, as a proxy does for an app that is down.`)
    return response
  }
}
