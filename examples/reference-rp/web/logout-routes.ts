import type { Context } from 'koa'
import type { Discovery } from '../protocol/discovery.ts'
import { random } from '../protocol/random.ts'
import { reasonOf } from '../refusal.ts'
import { type Json, originOf, type Settings } from '../settings.ts'
import type { LogoutTokens } from '../tokens/logout-token.ts'
import { paramsOf, type Routes, show } from './pages.ts'
import type { Sessions } from './sessions.ts'

type Uses = { settings: Settings; discovery: Discovery; logoutTokens: LogoutTokens; sessions: Sessions }

export class LogoutRoutes {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  routes(): Routes {
    return {
      '/logout': (ctx) => {
        this.sendToOp(ctx, this.hintFor(ctx))
        this.endOwnSession(ctx)
      },
      '/logged-out': (ctx) => this.sayGoodbye(ctx),
      '/back-channel-logout': (ctx) => this.onLogoutToken(ctx),
      '/front-channel-logout': (ctx) => {
        this.onLogoutFrame(ctx)
        show(ctx, '')
      },
      '/session-changed': (ctx) => {
        this.onSessionChange(ctx)
        ctx.status = 204
      },
    }
  }

  hintFor(ctx: Context): string | undefined {
    return this.#uses.sessions.userOf(ctx)?.tokens.id_token
  }

  sendToOp(ctx: Context, hint?: string): void {
    const { settings, discovery } = this.#uses
    const state = random()
    const query = new URLSearchParams({
      client_id: settings.clientId,
      post_logout_redirect_uri: `${originOf(settings)}/logged-out`,
      state,
      ...(hint && { id_token_hint: hint }),
    })
    ctx.cookies.set('logout', state)
    ctx.redirect(`${discovery.metadata.end_session_endpoint}?${query}`)
  }

  /** At once, since the browser may never come back from the OP. */
  endOwnSession(ctx: Context): void {
    this.#uses.sessions.end(ctx)
  }

  sayGoodbye(ctx: Context): void {
    show(ctx, '<p>Goodbye.</p>')
  }

  async onLogoutToken(ctx: Context): Promise<void> {
    try {
      const claims = await this.#uses.logoutTokens.validate((await paramsOf(ctx)).logout_token ?? '')
      this.endWhere((identity) => this.isNamedBy(claims, identity))
      ctx.status = 200
    } catch (error) {
      ctx.body = { error: 'invalid_request', error_description: reasonOf(error) }
      ctx.status = 400
    }
  }

  isNamedBy({ sub, sid }: Json, identity: Json): boolean {
    return sid ? identity.sid === sid : identity.sub === sub
  }

  /** By the parameters alone: a cross-site frame gets no session cookie. */
  onLogoutFrame({ query: { iss, sid } }: Context): void {
    this.endWhere((identity) => identity.sid === sid && identity.iss === iss)
  }

  onSessionChange(ctx: Context): void {
    this.#uses.sessions.end(ctx)
  }

  endWhere(matches: (identity: Json) => boolean): void {
    const { users } = this.#uses.sessions
    for (const [id, { identity }] of users) if (matches(identity)) users.delete(id)
  }
}
