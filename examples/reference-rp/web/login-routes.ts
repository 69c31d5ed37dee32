import type { Context } from 'koa'
import { type Membership, STATEMENT_TYPE } from '../federation/membership.ts'
import type { AuthorizationRequests } from '../protocol/authorization-request.ts'
import type { Discovery } from '../protocol/discovery.ts'
import type { Providers } from '../protocol/providers.ts'
import type { Refresh } from '../protocol/refresh.ts'
import type { User } from '../protocol/relying-party.ts'
import { ensure, reasonOf } from '../refusal.ts'
import type { Settings } from '../settings.ts'
import { originOf } from '../settings.ts'
import type { OwnKeys } from '../tokens/own-keys.ts'
import type { Accounts } from './accounts.ts'
import {
  escapeHtml,
  paramsOf,
  profile,
  RELAY_FRAGMENT,
  type Routes,
  SIGNED_OUT,
  sessionMonitor,
  show,
} from './pages.ts'
import type { Sessions } from './sessions.ts'

type Uses = {
  settings: Settings
  discovery: Discovery
  ownKeys: OwnKeys
  requests: AuthorizationRequests
  providers: Providers
  membership: Membership
  refresh: Refresh
  sessions: Sessions
  accounts: Accounts
  log(line: string): void
}

export class LoginRoutes {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  routes(): Routes {
    const { ownKeys, requests } = this.#uses
    return {
      '/': (ctx) => this.#showSession(ctx),
      '/me': (ctx) => this.#showSession(ctx),
      '/jwks': (ctx) => {
        ctx.body = { keys: ownKeys.published() }
      },
      '/.well-known/openid-federation': async (ctx) => {
        ctx.body = await this.#uses.membership.configuration()
        ctx.set('content-type', `application/${STATEMENT_TYPE}`)
      },
      '/request': (ctx) => {
        ctx.body = requests.hosted.get(String(ctx.query.id))
        requests.hosted.delete(String(ctx.query.id))
      },
      '/login': (ctx) => this.#beginLogin(ctx, ctx.URL.searchParams.get('provider') ?? this.#uses.settings.issuer),
      '/login/second': (ctx) => this.#beginLogin(ctx, this.#uses.settings.secondIssuer ?? ''),
      '/callback': (ctx) => this.#finishLogin(ctx),
      '/callback/second': (ctx) => this.#finishLogin(ctx),
      '/refresh': (ctx) => this.#refresh(ctx),
    }
  }

  sendOn(ctx: Context, returnTo: string | undefined, _user: User): void {
    ctx.status = 303
    ctx.redirect('/me')
    if (returnTo && this.isOwnPage(returnTo)) ctx.set('location', returnTo)
  }

  /** As the browser will read it. */
  isOwnPage(url: string): boolean {
    const origin = originOf(this.#uses.settings)
    return URL.parse(url, origin)?.origin === origin
  }

  profileOf(user: User): string {
    return profile(user)
  }

  refuse(ctx: Context, reason: string): void {
    show(ctx, `<p>Login refused: ${escapeHtml(reason)}</p>`, 401)
  }

  monitorFor({ sessionState }: User): string {
    const { settings, discovery } = this.#uses
    const frame = discovery.metadata.check_session_iframe
    return frame && sessionState ? sessionMonitor(frame, `${settings.clientId} ${sessionState}`) : ''
  }

  #showSession(ctx: Context): void {
    const user = this.#uses.sessions.userOf(ctx)
    show(ctx, user ? this.profileOf(user) + this.monitorFor(user) : SIGNED_OUT)
  }

  async #beginLogin(ctx: Context, issuer: string): Promise<void> {
    const { providers, sessions, log } = this.#uses
    const provider = await providers.toBeginAt(issuer).catch(reasonOf)
    if (typeof provider === 'string') {
      log(`provider refused: ${provider}`)
      return this.refuse(ctx, provider)
    }
    const { url, pending } = await provider.requests.begin()
    sessions.keepLogin(ctx, { ...pending, issuer, returnTo: ctx.URL.searchParams.get('returnTo') ?? undefined })
    ctx.redirect(url)
  }

  async #finishLogin(ctx: Context): Promise<void> {
    const { providers, sessions, accounts, log } = this.#uses
    if (ctx.method === 'GET' && !ctx.querystring) return show(ctx, RELAY_FRAGMENT)
    const params = await paramsOf(ctx)
    try {
      const pending = sessions.takeLogin(ctx, params.state)
      ensure(providers.isRightCallback(ctx.path, pending), 'the login began at another provider')
      const user = await providers.toFinish(pending).rp.finish(params, pending)
      sessions.start(ctx, { ...user, account: accounts.numberOf(user.claims) })
      this.sendOn(ctx, pending?.returnTo, user)
    } catch (error) {
      log(`login refused: ${reasonOf(error)}`)
      this.refuse(ctx, reasonOf(error))
    }
  }

  async #refresh(ctx: Context): Promise<void> {
    const { refresh, sessions, log } = this.#uses
    const user = sessions.userOf(ctx)
    try {
      if (user) sessions.users.set(sessions.idOf(ctx), await refresh.renew(user))
    } catch (error) {
      log(`refresh refused: ${reasonOf(error)}`)
    }
    ctx.redirect('/me')
  }
}
