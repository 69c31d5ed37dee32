import { decodeProtectedHeader } from 'jose'
import type { Context } from 'koa'
import { random } from '../../protocol/random.ts'
import { originOf, type Params } from '../../settings.ts'
import { paramsOf, type Routes } from '../../web/pages.ts'
import type { Requests } from '../exchange/requests.ts'
import type { Responses } from '../exchange/responses.ts'
import type { Transaction, Transactions } from '../exchange/transactions.ts'
import type { VerifierSettings } from '../settings.ts'

type Uses = { settings: VerifierSettings; transactions: Transactions; requests: Requests; responses: Responses }

function kidIn(jwe: string): string | undefined {
  try {
    return decodeProtectedHeader(jwe).kid
  } catch {
    return undefined
  }
}

/** The request URI and the response URI. */
export class WalletRoutes {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  routes(): Routes {
    return {
      '/request': (ctx) => this.#onFetch(ctx),
      '/response': (ctx) => this.#onResponse(ctx),
    }
  }

  /** A wallet may fetch it again, as when the user comes back from unlocking the phone. */
  isOnOffer({ isAnswered }: Transaction): boolean {
    return !isAnswered
  }

  mediaType(): string {
    return 'application/oauth-authz-req+jwt'
  }

  transactionOf(ctx: Context, { state, response }: Params): Transaction | undefined {
    const { settings, transactions } = this.#uses
    if (!settings.hasOneResponseUri) return transactions.by('handle', ctx.query.transaction)
    return response ? transactions.byKid(kidIn(response)) : transactions.byState(state)
  }

  /** It is the same whatever the outcome, which is for the user's own browser to learn. */
  answer(ctx: Context, { responseCode }: Transaction): void {
    const back = `${originOf(this.#uses.settings)}/result?response_code=${responseCode}`
    ctx.body = responseCode ? { redirect_uri: back } : {}
  }

  async #onFetch(ctx: Context): Promise<void> {
    const { transactions, requests } = this.#uses
    const transaction = transactions.by('handle', ctx.query.transaction)
    if (!transaction || !this.isOnOffer(transaction)) return
    const { wallet_nonce } = await paramsOf(ctx)
    ctx.set({ 'Content-Type': this.mediaType(), 'Cache-Control': 'no-store' })
    ctx.body = await requests.objectFor(transaction, wallet_nonce)
  }

  async #onResponse(ctx: Context): Promise<void> {
    const { settings, responses } = this.#uses
    const sent = ctx.method === 'POST' ? await paramsOf(ctx) : undefined
    const transaction = sent && this.transactionOf(ctx, sent)
    ctx.set('Cache-Control', 'no-store')
    if (!sent || !transaction || transaction.isAnswered) {
      responses.refusal('the response belongs to no open request')
      ctx.status = 400
      ctx.body = { error: 'invalid_request' }
      return
    }
    if (!settings.isCrossDevice) transaction.responseCode = random()
    await responses.settle(transaction, sent)
    this.answer(ctx, transaction)
  }
}
