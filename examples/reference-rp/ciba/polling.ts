import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { OpClient, Tokens } from '../protocol/op-client.ts'
import { ensure } from '../refusal.ts'
import type { Acknowledgement } from './requests.ts'

/** Asks the token endpoint for the result of a CIBA request. */
export class Polling {
  readonly stopped = new AbortController()
  readonly #op: OpClient

  constructor(op: OpClient) {
    this.#op = op
    setMaxListeners(0, this.stopped.signal)
  }

  /** It asks at once, and then at each interval. */
  async tokensFor(acknowledgement: Acknowledgement): Promise<Tokens> {
    const { auth_req_id, expires_in } = acknowledgement
    const expiresAt = Date.now() + expires_in * 1000
    for (let slowDowns = 0; !(Date.now() > expiresAt); ) {
      const response = await this.poll(auth_req_id)
      if (response.ok) return this.#op.tokensIn(response)
      const busyFor = this.retryAfter(response)
      const error = busyFor ? 'authorization_pending' : String((await response.json()).error)
      ensure(this.isPending(error), `the request ended with ${error}`)
      if (error === 'slow_down') slowDowns++
      const seconds = this.intervalOf(acknowledgement) + this.slowedBy(slowDowns, error)
      await sleep(Math.max(seconds, busyFor) * 1000, undefined, { signal: this.stopped.signal })
    }
    throw new Error('the request has expired')
  }

  poll(auth_req_id: string): Promise<Response> {
    return this.#op.post('token_endpoint', { grant_type: 'urn:openid:params:grant-type:ciba', auth_req_id })
  }

  retryAfter({ status, headers }: Response): number {
    return status === 503 ? Number(headers.get('retry-after')) : 0
  }

  isPending(error: string): boolean {
    return error === 'authorization_pending' || error === 'slow_down'
  }

  intervalOf({ interval = 5 }: Acknowledgement): number {
    return interval
  }

  slowedBy(slowDowns: number, _lastError: string): number {
    return 5 * slowDowns
  }
}
