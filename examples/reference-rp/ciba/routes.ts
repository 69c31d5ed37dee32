import { text } from 'node:stream/consumers'
import type { Context } from 'koa'
import type { RelyingParty } from '../protocol/relying-party.ts'
import { reasonOf } from '../refusal.ts'
import type { OwnKeys } from '../tokens/own-keys.ts'
import type { Routes } from '../web/pages.ts'
import type { Polling } from './polling.ts'
import type { BackchannelRequests } from './requests.ts'

type Uses = {
  backchannel: BackchannelRequests
  polling: Polling
  rp: RelyingParty
  ownKeys: OwnKeys
  log(line: string): void
}

/** A back office that has its customers approve on their phones. */
export class CibaRoutes {
  /** By auth_req_id, the requests that wait for a ping. */
  readonly waiting = new Map<string, { token: string; wake(): void }>()
  readonly #states = new Map<string, string>()
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  routes(): Routes {
    return {
      '/jwks': (ctx) => {
        ctx.body = { keys: this.#uses.ownKeys.published() }
      },
      '/ask': async (ctx) => {
        ctx.body = await this.#stateAfter(String(ctx.query.user))
      },
      '/orders': (ctx) => {
        const id = String(this.#states.size)
        this.#states.set(id, 'pending')
        this.#stateAfter(String(ctx.query.user)).then((state) => this.#states.set(id, state))
        ctx.body = { id }
      },
      '/order': (ctx) => {
        ctx.body = this.#states.get(String(ctx.query.id))
      },
      '/ping': (ctx) => this.#onPing(ctx),
    }
  }

  isOwnToken(bearer: string, token: string): boolean {
    return bearer === token
  }

  async #stateAfter(hint: string): Promise<string> {
    const { backchannel, polling, rp, log } = this.#uses
    try {
      const { request, acknowledgement } = await backchannel.send(hint)
      const token = request.client_notification_token
      if (token) await new Promise<void>((wake) => this.waiting.set(acknowledgement.auth_req_id, { token, wake }))
      const { claims } = await rp.userFrom(await polling.tokensFor(acknowledgement), request)
      return `Approved by ${claims.name ?? claims.sub}`
    } catch (error) {
      log(`request failed: ${reasonOf(error)}`)
      return `Failed: ${reasonOf(error)}`
    }
  }

  async #onPing(ctx: Context): Promise<void> {
    const { auth_req_id: id } = JSON.parse(await text(ctx.req))
    const request = this.waiting.get(id)
    ctx.status = 401
    if (!request || !this.isOwnToken(ctx.get('authorization').replace(/^Bearer /i, ''), request.token)) return
    ctx.status = 204
    this.waiting.delete(id)
    request.wake()
  }
}
