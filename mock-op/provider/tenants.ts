import type { Context, Middleware } from 'koa'
import type Provider from 'oidc-provider'
import { messagePage } from '../http/pages.ts'
import { asParams } from '../http/request-body.ts'
import { newEvent } from '../state/events.ts'
import type { Core } from './core.ts'
import { createProvider } from './provider.ts'
import { arrivals } from './routes.ts'
import { MOVED_PATH, onHost, onPort, overTls, TENANTS_PATH, tenantIssuer } from './urls.ts'
import { ISSUER_RELATION, issuerForResource, WEBFINGER_PATH } from './webfinger.ts'

const MAX_TENANTS = 32
const TENANT = new RegExp(`^${TENANTS_PATH}/([\\w-]{1,40})(?=/)`)

/** The issuer of the config, and beside it other issuers with the same keys, as a multi-tenant OP has them. */
export class Tenants {
  readonly main: Provider
  readonly #core: Core
  readonly #handlers = new Map<string, ReturnType<Provider['callback']>>()

  constructor(core: Core) {
    this.#core = core
    this.main = createProvider(core.issuer, core)
    this.#handlers.set(core.issuer, this.main.callback())
  }

  middleware: Middleware = async (ctx) => {
    const { mtlsPort, layout, browserHost } = this.#core
    const main = 'encrypted' in ctx.socket ? overTls(this.#core.issuer) : this.#core.issuer
    const { host, protocol } = new URL(
      ctx.socket.localPort === mtlsPort
        ? onPort(main, mtlsPort)
        : onHost(main, ctx.host === browserHost ? browserHost : undefined),
    )
    const url = `${ctx.protocol}://${ctx.host}${ctx.path}`
    if (ctx.path === WEBFINGER_PATH) return this.#webfinger(ctx, url)
    const issuer = issuerAt(main, ctx.path) ?? (layout.routeFor(main, ctx.path) && main)
    if (!issuer) {
      this.#core.sharedLog.add({ ...newEvent('other', ctx.method, url), status: 404 })
      ctx.status = 404
      return
    }
    const message = layout.messageOfFrame(issuer, ctx.path)
    if (message) {
      ctx.body = messagePage(message, '*')
      return
    }
    const base = pathOf(issuer)
    const mountPath = ctx.path.startsWith(`${base}${MOVED_PATH}/`) ? base + MOVED_PATH : base
    const route = layout.routeFor(issuer, ctx.path)
    arrivals.set(ctx.req, { url, mountPath })
    ctx.req.url = route ? route + ctx.search : ctx.url.slice(mountPath.length)
    // Whichever other address a request came by, the URLs in the answer are the issuer's.
    Object.assign(ctx.req.headers, { host, 'x-forwarded-host': host, 'x-forwarded-proto': protocol.slice(0, -1) })
    const handler = this.#handlers.get(issuer) ?? createProvider(issuer, this.#core).callback()
    const [_main, oldest = ''] = this.#handlers.set(issuer, handler).keys()
    if (this.#handlers.size > MAX_TENANTS) this.#handlers.delete(oldest)
    ctx.respond = false
    await handler(ctx.req, ctx.res)
  }

  #webfinger(ctx: Context, url: string): void {
    const params = asParams(ctx.query)
    const { resource, rel = ISSUER_RELATION } = params
    const links =
      rel === ISSUER_RELATION && resource ? [{ rel, href: issuerForResource(this.#core.issuer, resource) }] : []
    ctx.body = { subject: resource, links }
    ctx.status = resource ? 200 : 400
    ctx.type = 'application/jrd+json'
    ctx.set('Access-Control-Allow-Origin', '*')
    this.#core.sharedLog.add({ ...newEvent('webfinger', ctx.method, url), params, status: ctx.status })
  }
}

function issuerAt(main: string, path: string): string | undefined {
  const base = pathOf(main)
  const tenant = TENANT.exec(path)
  if (tenant && !`${base}/`.startsWith(`${tenant[0]}/`)) return tenantIssuer(main, tenant[1] ?? '')
  return path.startsWith(`${base}/`) ? main : undefined
}

const pathOf = (issuer: string): string => new URL(issuer).pathname.replace(/\/$/, '')
