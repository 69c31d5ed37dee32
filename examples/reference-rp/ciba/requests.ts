import { randomUUID } from 'node:crypto'
import type { Discovery } from '../protocol/discovery.ts'
import type { OpClient } from '../protocol/op-client.ts'
import { random } from '../protocol/random.ts'
import { ensure } from '../refusal.ts'
import { type Json, type Params, registered, type Settings } from '../settings.ts'
import { signed } from '../tokens/own-keys.ts'

export interface Acknowledgement {
  auth_req_id: string
  expires_in: number
  interval?: number
}

type Uses = { settings: Settings; discovery: Discovery; op: OpClient }

/** The authentication request of a CIBA client, and the answer to it. */
export class BackchannelRequests {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async send(hint: string): Promise<{ request: Params; acknowledgement: Acknowledgement }> {
    const request = this.paramsFor(hint)
    const response = await this.#uses.op.post('backchannel_authentication_endpoint', await this.signed(request))
    const acknowledgement = await response.json()
    ensure(
      this.isUsable(acknowledgement),
      `the acknowledgement is of no use: ${acknowledgement.error ?? 'it is incomplete'}`,
    )
    return { request, acknowledgement }
  }

  paramsFor(login_hint: string): Params {
    const { settings } = this.#uses
    const isPinged = registered(settings, 'backchannel_token_delivery_mode') === 'ping'
    return {
      scope: 'openid profile email',
      login_hint,
      ...(isPinged && { client_notification_token: this.newToken() }),
    }
  }

  newToken(): string {
    return random()
  }

  /** Where the client registered for that. */
  async signed(request: Params): Promise<Params> {
    const alg = registered(this.#uses.settings, 'backchannel_authentication_request_signing_alg')
    return alg ? { request: await signed({ ...request, ...this.jwtClaims() }, { alg }) } : request
  }

  jwtClaims(): Json {
    const { settings, discovery } = this.#uses
    return {
      iss: settings.clientId,
      aud: discovery.metadata.issuer,
      nbf: Math.floor(Date.now() / 1000),
      jti: randomUUID(),
    }
  }

  isUsable({ auth_req_id, expires_in }: Json): boolean {
    return typeof auth_req_id === 'string' && typeof expires_in === 'number'
  }
}
