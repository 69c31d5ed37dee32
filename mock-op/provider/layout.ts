import type Provider from 'oidc-provider'
import { ENDPOINTS, type EndpointName, type Lookalike, type Paths } from '../lookalikes/lookalike.ts'
import { MOVED_PATH, opUrl, ROUTES, TENANTS_PATH } from './urls.ts'

/** oidc-provider's name for each endpoint, and the member of discovery that has its URL. */
export const NAMES: Record<EndpointName, { route: string; member: string }> = {
  authorization: { route: 'authorization', member: 'authorization_endpoint' },
  token: { route: 'token', member: 'token_endpoint' },
  userinfo: { route: 'userinfo', member: 'userinfo_endpoint' },
  jwks: { route: 'jwks', member: 'jwks_uri' },
  endSession: { route: 'end_session', member: 'end_session_endpoint' },
  revocation: { route: 'revocation', member: 'revocation_endpoint' },
  introspection: { route: 'introspection', member: 'introspection_endpoint' },
  par: { route: 'pushed_authorization_request', member: 'pushed_authorization_request_endpoint' },
}

/** A tenant has everything under its own issuer, since what is beside it belongs to the others. */
function urlAt(issuer: string, path: string): string {
  if (!path.startsWith('../')) return opUrl(issuer, path)
  const { pathname } = new URL(issuer)
  const isBeside = pathname !== '/' && !pathname.startsWith(`${TENANTS_PATH}/`)
  return opUrl(isBeside ? issuer.replace(/\/[^/]+\/?$/, '') : issuer, path.slice(2))
}

/** Where each endpoint is. The mock's own paths answer as well, since its pages and redirects use them. */
export class Layout {
  readonly #paths: Paths
  readonly #lookalike?: Lookalike
  readonly unadvertised: EndpointName[]

  constructor(lookalike?: Lookalike, own: Paths = {}) {
    this.#paths = { ...lookalike?.paths, ...own }
    this.#lookalike = lookalike
    this.unadvertised = lookalike?.lacks?.filter((name) => !own[name]) ?? []
  }

  urlOf(issuer: string, name: EndpointName): string {
    return urlAt(issuer, this.#paths[name] ?? ROUTES[name])
  }

  /** The mock's own path for a request to one of the config's. */
  routeFor(issuer: string, path: string): string | undefined {
    const { logout } = this.#lookalike ?? {}
    if (logout && this.#isAt(issuer, logout.path, path)) return ROUTES.endSession
    const name = ENDPOINTS.find((it) => this.#isAt(issuer, this.#paths[it], path))
    return name && ROUTES[name]
  }

  /** The message that a frame at this path sends to its page. */
  messageOfFrame(issuer: string, path: string): string | undefined {
    return Object.entries(this.#lookalike?.frames ?? {}).find(([own]) => this.#isAt(issuer, own, path))?.[1]
  }

  /** oidc-provider then names these URLs in discovery, and expects them in a client assertion and a DPoP proof. */
  applyTo(provider: Provider): void {
    type Request = { ctx: { mountPath?: string }; urlFor(route: string, options?: unknown): string }
    const request = provider.OIDCContext.prototype as unknown as Request
    const { urlFor } = request
    const pathOf = (route: string): string | undefined => {
      const name = ENDPOINTS.find((it) => NAMES[it].route === route && this.#paths[it])
      return name && new URL(this.urlOf(provider.issuer, name)).pathname
    }
    request.urlFor = function (route, options) {
      const usual = urlFor.call(this, route, options)
      const path = this.ctx.mountPath?.endsWith(MOVED_PATH) ? undefined : pathOf(route)
      return path ? new URL(usual).origin + path : usual
    }
  }

  #isAt(issuer: string, own: string | undefined, path: string): boolean {
    return own !== undefined && new URL(urlAt(issuer, own)).pathname === path
  }
}
