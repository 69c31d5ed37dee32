import type { Context } from 'koa'
import { type PendingLogin, random, type User } from './relying-party.ts'
import type { Rules } from './settings.ts'

const MAX_ENTRIES = 2000

function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  if (map.set(key, value).size > MAX_ENTRIES) map.delete(map.keys().next().value as string)
}

/** Logins under way and signed-in users, each behind a cookie. */
export class Sessions {
  readonly users = new Map<string, User>()
  readonly #logins = new Map<string, PendingLogin>()
  readonly #rules: Rules

  constructor(rules: Rules) {
    this.#rules = rules
  }

  keepLogin(ctx: Context, pending: PendingLogin): void {
    const id = random()
    remember(this.#logins, id, pending)
    // The OP's form_post is a cross-site POST, which a Lax cookie does not come with.
    const crossSite = pending.request.response_mode?.startsWith('form_post') && !this.#rules.has('login-cookie-lax')
    const sameSite = crossSite ? '; SameSite=None; Secure' : '; SameSite=Lax'
    ctx.append('Set-Cookie', `login=${id}; Path=/; HttpOnly${this.#rules.has('login-cookie-unmarked') ? '' : sameSite}`)
  }

  takeLogin(ctx: Context, state?: string): PendingLogin | undefined {
    const byState =
      this.#rules.has('login-found-by-state') && [...this.#logins].find(([, { request }]) => request.state === state)
    const id = byState ? byState[0] : (ctx.cookies.get('login') ?? '')
    const pending = this.#logins.get(id)
    this.#logins.delete(id)
    return pending
  }

  start(ctx: Context, user: User): void {
    const id = this.#rules.has('session-cookie-holds-token') ? (user.tokens.id_token ?? '') : random()
    remember(this.users, id, user)
    const isShort = user.claims.session_lifetime === 'short' && !this.#rules.has('session-lifetime-ignored')
    ctx.append('Set-Cookie', `session=${id}; Path=/; HttpOnly; SameSite=Lax${isShort ? '' : '; Max-Age=86400'}`)
  }

  idOf(ctx: Context): string {
    return ctx.cookies.get('session') ?? ''
  }

  userOf(ctx: Context): User | undefined {
    return this.users.get(this.idOf(ctx))
  }
}
