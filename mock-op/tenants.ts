import type { Middleware } from 'koa'
import type Provider from 'oidc-provider'
import { type Core, MOVED_PATH, TENANTS_PATH, tenantIssuer } from './core.ts'
import { createProvider } from './provider.ts'
import { arrivals, newEvent } from './routes.ts'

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
    const { host, protocol } = new URL(this.#core.issuer)
    const url = `${ctx.protocol}://${ctx.host}${ctx.path}`
    const issuer = this.#issuerAt(ctx.path)
    if (!issuer) {
      this.#core.sharedLog.add({ ...newEvent('other', ctx.method, url), status: 404 })
      ctx.status = 404
      return
    }
    const base = pathOf(issuer)
    const mountPath = ctx.path.startsWith(`${base}${MOVED_PATH}/`) ? base + MOVED_PATH : base
    arrivals.set(ctx.req, { url, mountPath })
    ctx.req.url = ctx.url.slice(mountPath.length)
    // Whichever address a request came by, the URLs in the answer are the issuer's.
    Object.assign(ctx.req.headers, { host, 'x-forwarded-host': host, 'x-forwarded-proto': protocol.slice(0, -1) })
    const handler = this.#handlers.get(issuer) ?? createProvider(issuer, this.#core).callback()
    if (this.#handlers.size < MAX_TENANTS) this.#handlers.set(issuer, handler)
    ctx.respond = false
    await handler(ctx.req, ctx.res)
  }

  #issuerAt(path: string): string | undefined {
    const { issuer } = this.#core
    const base = pathOf(issuer)
    const tenant = TENANT.exec(path)
    if (tenant && !`${base}/`.startsWith(`${tenant[0]}/`)) return tenantIssuer(issuer, tenant[1] as string)
    return path.startsWith(`${base}/`) ? issuer : undefined
  }
}

const pathOf = (issuer: string): string => new URL(issuer).pathname.replace(/\/$/, '')
