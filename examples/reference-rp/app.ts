import { once } from 'node:events'
import { createServer as createHttpServer } from 'node:http'
import { createServer as createHttpsServer, type ServerOptions } from 'node:https'
import Koa, { type Context } from 'koa'
import { hostedRequests } from './authorization-request.ts'
import { findingRoutes } from './finding-routes.ts'
import { logoutRoutes } from './logout-routes.ts'
import { publicKeys } from './own-keys.ts'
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
import { RelyingParty } from './relying-party.ts'
import { Sessions } from './sessions.ts'
import type { Settings } from './settings.ts'

function loginRoutes(rp: RelyingParty, sessions: Sessions, log: (line: string) => void): Routes {
  const { rules } = rp
  const showSession = (ctx: Context): void => {
    const user = sessions.userOf(ctx)
    const frame = rp.op.metadata.check_session_iframe
    const monitor =
      frame && user?.sessionState ? sessionMonitor(frame, `${rules.settings.clientId} ${user.sessionState}`) : ''
    show(ctx, user ? profile(user.claims) + monitor : SIGNED_OUT)
  }
  return {
    '/': showSession,
    '/me': showSession,
    '/jwks': (ctx) => {
      ctx.body = { keys: publicKeys(rules) }
    },
    '/request': (ctx) => {
      ctx.body = hostedRequests.get(String(ctx.query.id))
      hostedRequests.delete(String(ctx.query.id))
    },
    async '/login'(ctx) {
      const { url, pending } = await rp.begin()
      sessions.keepLogin(ctx, pending)
      ctx.redirect(url)
    },
    async '/callback'(ctx) {
      if (ctx.method === 'GET' && !ctx.querystring) return show(ctx, RELAY_FRAGMENT)
      const params = await paramsOf(ctx)
      try {
        sessions.start(ctx, await rp.finish(params, sessions.takeLogin(ctx, params.state)))
        ctx.status = 303
        ctx.redirect('/me')
      } catch (error) {
        const { message } = error as Error
        log(`login refused: ${message}`)
        if (rules.has('session-survives-error')) sessions.start(ctx, { claims: {}, identity: {}, tokens: {} })
        show(ctx, `<p>Login refused: ${rules.has('error-not-escaped') ? message : escapeHtml(message)}</p>`, 401)
      }
    },
    async '/refresh'(ctx) {
      const user = sessions.userOf(ctx)
      try {
        if (user) sessions.users.set(sessions.idOf(ctx), await rp.refresh(user))
      } catch (error) {
        log(`refresh refused: ${(error as Error).message}`)
      }
      ctx.redirect('/me')
    },
  }
}

export interface Extras {
  log?(line: string): void
  /** Replaces routes, to build an RP that behaves in another way around the same checks. */
  routes?(usual: Routes, rp: RelyingParty, sessions: Sessions): Routes
}

export async function serve(port: number, routes: Routes, tls?: ServerOptions): Promise<() => Promise<void>> {
  const app = new Koa()
  app.silent = true
  app.use((ctx) => routes[ctx.path]?.(ctx))
  const server = (tls ? createHttpsServer(tls, app.callback()) : createHttpServer(app.callback())).listen(
    port,
    '127.0.0.1',
  )
  await once(server, 'listening')
  return async () => {
    const closed = once(server.close(), 'close')
    server.closeAllConnections()
    await closed
  }
}

/** Starts the RP, and returns the function that stops it. */
export async function startReferenceRp(
  settings: Settings,
  { log = () => {}, routes }: Extras = {},
): Promise<() => Promise<void>> {
  const rp = await RelyingParty.create(settings)
  const sessions = new Sessions(rp.rules)
  const usual = { ...loginRoutes(rp, sessions, log), ...logoutRoutes(rp, sessions), ...findingRoutes(rp) }
  return serve(settings.port, { ...usual, ...routes?.(usual, rp, sessions) })
}
