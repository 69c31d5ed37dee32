import type { Context } from 'koa'
import { random } from '../protocol/random.ts'
import { ensure, reasonOf } from '../refusal.ts'
import type { Json } from '../settings.ts'
import { paramsOf, type Routes } from '../web/pages.ts'
import type { Collector } from './collector.ts'
import type { Grants, Pending } from './grants.ts'
import type { Deal, Tokens } from './messages.ts'
import type { Offers } from './offers.ts'

type Uses = { offers: Offers; grants: Grants; collector: Collector; log(line: string): void }

const COOKIE = 'wallet_request'

/** The web wallet of one user. */
export class WalletRoutes {
  /** The claims of each credential, oldest first. */
  readonly held: Json[] = []
  readonly #pending = new Map<string, Pending>()
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  routes(): Routes {
    return {
      '/offers': (ctx) => this.#orRefuse(ctx, this.#onOffer(ctx)),
      '/callback': (ctx) => this.#orRefuse(ctx, this.#onCallback(ctx)),
      '/credentials': (ctx) => {
        ctx.body = this.held
      },
    }
  }

  async #onOffer(ctx: Context): Promise<void> {
    const { offers, grants } = this.#uses
    const { offer = '', tx_code: txCode } = await paramsOf(ctx)
    const deal = await offers.resolve(offer)
    if (deal.grant['pre-authorized_code']) return this.#store(ctx, deal, await grants.preAuthorized(deal, txCode))
    const { url, ...pending } = await grants.begin(deal)
    const id = random()
    this.#pending.set(id, pending)
    ctx.cookies.set(COOKIE, id, { sameSite: 'lax' })
    ctx.redirect(url)
  }

  async #onCallback(ctx: Context): Promise<void> {
    const id = ctx.cookies.get(COOKIE) ?? ''
    const pending = this.#pending.get(id)
    ensure(pending, 'this browser has no open request')
    this.#pending.delete(id)
    await this.#store(ctx, pending.deal, await this.#uses.grants.finish(pending, await paramsOf(ctx)))
  }

  async #store(ctx: Context, deal: Deal, tokens: Tokens): Promise<void> {
    this.held.push(...(await this.#uses.collector.collect(deal, tokens)))
    ctx.body = 'Stored.'
  }

  async #orRefuse(ctx: Context, work: Promise<void>): Promise<void> {
    await work.catch((error) => {
      this.#uses.log(`offer refused: ${reasonOf(error)}`)
      ctx.status = 400
      ctx.type = 'text'
      ctx.body = `Refused: ${reasonOf(error)}`
    })
  }
}
