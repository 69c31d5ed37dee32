import type { Context } from 'koa'
import { random } from '../../protocol/random.ts'
import { escapeHtml, type Routes, show } from '../../web/pages.ts'
import type { Requests } from '../exchange/requests.ts'
import type { Responses } from '../exchange/responses.ts'
import type { Outcome, Transaction, Transactions } from '../exchange/transactions.ts'

type Uses = { transactions: Transactions; requests: Requests; responses: Responses }

const COOKIE = 'verification'

/** The pages, and an API for a front end that is served from elsewhere. */
export class UserRoutes {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  routes(): Routes {
    const { transactions, requests } = this.#uses
    return {
      '/verify': async (ctx) => {
        const link = await requests.linkTo(await this.begin(ctx))
        show(ctx, `<p><a href="${escapeHtml(link)}">Open your wallet</a></p>`)
      },
      '/result': (ctx) => {
        const transaction = ctx.query.response_code ? this.#onReturn(ctx) : this.transactionOf(ctx)
        ctx.set('Cache-Control', 'no-store')
        show(ctx, `<p>${escapeHtml(this.textOf(this.outcomeOf(transaction)))}</p>`)
      },
      '/transactions': async (ctx) => {
        if (ctx.method !== 'POST') return
        const transaction = await requests.begin()
        ctx.body = { id: transaction.id, request: await requests.linkTo(transaction) }
      },
      '/transactions/result': (ctx) => {
        const transaction = transactions.by('id', ctx.query.id)
        if (transaction) ctx.body = this.outcomeOf(transaction, ctx.query.response_code)
      },
    }
  }

  /** Begins a transaction that belongs to this browser. */
  begin(ctx: Context, origin?: string): Promise<Transaction> {
    const session = random()
    ctx.append('Set-Cookie', `${COOKIE}=${session}; Path=/; HttpOnly; SameSite=Lax`)
    ctx.set('Cache-Control', 'no-store')
    return this.#uses.requests.begin({ session, origin })
  }

  transactionOf(ctx: Context): Transaction | undefined {
    return this.#uses.transactions.by('session', ctx.cookies.get(COOKIE))
  }

  outcomeOf(transaction?: Transaction, code?: unknown): Outcome {
    if (!transaction) return { status: 'failed', reason: 'this browser has made no request' }
    return this.mayLearn(transaction, code) ? transaction.outcome : { status: 'pending' }
  }

  /** OpenID4VP 14.2. Whoever passed the request on to someone else's wallet never gets the code. */
  mayLearn({ responseCode, hasReturned }: Transaction, code: unknown): boolean {
    return !responseCode || hasReturned || code === responseCode
  }

  isOwnBrowser({ session }: Transaction, cookie?: string): boolean {
    return cookie === session
  }

  textOf(outcome: Outcome): string {
    if (outcome.status === 'pending') return 'Waiting'
    if (outcome.status === 'failed') return `Not verified: ${outcome.reason}`
    const { given_name, family_name, sub } = outcome.claims
    return `Verified: ${[given_name, family_name].join(' ').trim() || sub}`
  }

  #onReturn(ctx: Context): Transaction | undefined {
    const { transactions, responses } = this.#uses
    const transaction = transactions.by('responseCode', ctx.query.response_code)
    // The code of a transaction that the API began is for the API's caller to hand in.
    if (!transaction?.session || transaction.hasReturned) return this.transactionOf(ctx)
    if (!this.isOwnBrowser(transaction, ctx.cookies.get(COOKIE))) {
      transaction.outcome = responses.refusal('the wallet came back to another browser')
    }
    transaction.hasReturned = true
    return transaction
  }
}
