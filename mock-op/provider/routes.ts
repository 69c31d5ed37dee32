import type { EventEmitter } from 'node:events'
import type Provider from 'oidc-provider'
import { membersOf } from '../../base/members.ts'
import { messageOf } from '../../base/setup-error.ts'
import { authorities } from '../federation/authorities.ts'
import { FEDERATION_PATH } from '../federation/entities.ts'
import { explicitRegistration, noDiscovery, onceAdmitted, opConfiguration } from '../federation/leaf.ts'
import { type Endpoint, newEvent } from '../state/events.ts'
import type { Core } from './core.ts'
import { authorization, bind, forward, resumeAuthorization } from './endpoints/authorization.ts'
import { backchannel } from './endpoints/backchannel.ts'
import { confirmEndSession, endSession, frontChannelLogout } from './endpoints/logout.ts'
import { discovery, jwks, rogueCertificate, rogueJwks } from './endpoints/metadata.ts'
import { registration } from './endpoints/registration.ts'
import { pushedRequest } from './endpoints/request-object.ts'
import { resource } from './endpoints/resource.ts'
import { checkSessionFrame, sessionStatus } from './endpoints/session-check.ts'
import { token } from './endpoints/token.ts'
import { introspection, revocation } from './endpoints/token-status.ts'
import { distributedClaims, userinfo } from './endpoints/userinfo.ts'
import { Exchange, exchangeOf, type Handler, type OpContext } from './exchange.ts'
import { ROUTES } from './urls.ts'

type Route = [Endpoint, Handler]

const BY_PATH = new Map<string, Route>([
  [ROUTES.discovery, ['discovery', discovery]],
  ['/.well-known/oauth-authorization-server', ['discovery', discovery]],
  [ROUTES.jwks, ['jwks', jwks]],
  [ROUTES.authorization, ['authorization', authorization]],
  [ROUTES.forward, ['authorization', forward]],
  [ROUTES.bind, ['other', bind]],
  [ROUTES.introspection, ['introspection', introspection]],
  [ROUTES.revocation, ['revocation', revocation]],
  [ROUTES.par, ['par', pushedRequest]],
  [ROUTES.backchannel, ['backchannel', backchannel]],
  [ROUTES.resource, ['resource', resource]],
  [ROUTES.registration, ['registration', registration]],
  [ROUTES.endSession, ['end-session', endSession]],
  [`${ROUTES.endSession}/confirm`, ['other', confirmEndSession]],
  [ROUTES.frontChannelLogout, ['other', frontChannelLogout]],
  [ROUTES.checkSession, ['other', checkSessionFrame]],
  [ROUTES.sessionStatus, ['session-check', sessionStatus]],
  [ROUTES.token, ['token', token]],
  [ROUTES.userinfo, ['userinfo', userinfo]],
  [ROUTES.claims, ['claims', distributedClaims]],
  [ROUTES.rogueJwks, ['other', rogueJwks]],
  [ROUTES.rogueCertificate, ['other', rogueCertificate]],
])

const UNTOUCHED: Route = ['other', async (_ctx, _exchange, next) => void (await next())]

const IN_FEDERATION = new Map<string, Route>([
  [ROUTES.discovery, ['other', noDiscovery]],
  ['/.well-known/oauth-authorization-server', ['other', noDiscovery]],
  [ROUTES.entityConfiguration, ['discovery', opConfiguration]],
  [ROUTES.explicitRegistration, ['explicit-registration', explicitRegistration]],
  [ROUTES.authorization, ['authorization', onceAdmitted(authorization)]],
  [ROUTES.par, ['par', onceAdmitted(pushedRequest)]],
])

function routeFor({ path, method }: OpContext, { features }: Core): Route {
  if (method === 'OPTIONS' && path !== ROUTES.claims) return UNTOUCHED
  if (path.startsWith(`${ROUTES.authorization}/`)) return ['authorization', resumeAuthorization]
  // oidc-provider's router ignores case and a final slash. A request must not slip past the faults that way.
  const plain = path.toLowerCase().replace(/\/$/, '')
  if (features.federation && path.startsWith(`${FEDERATION_PATH}/`)) return ['federation', authorities]
  return (features.federation && IN_FEDERATION.get(plain)) ?? BY_PATH.get(plain) ?? UNTOUCHED
}

/** How a request was addressed, before the issuer's path was taken off it. */
export interface Arrival {
  url: string
  mountPath: string
}

export const arrivals = new WeakMap<object, Arrival>()

const REFUSALS = [
  'authorization',
  'grant',
  'userinfo',
  'jwks',
  'discovery',
  'pushed_authorization_request',
  'backchannel_authentication',
  'registration_create',
  'end_session',
  'introspection',
  'revocation',
].map((name) => `${name}.error`)

/** Puts the fault hooks and the event log around oidc-provider. */
export function wrapEndpoints(provider: Provider, core: Core): void {
  const emitter: EventEmitter = provider
  for (const name of [...REFUSALS, 'server_error']) {
    emitter.on(name, (ctx: OpContext, error: Error & { error_description?: string; error_detail?: string }) => {
      const detail = error.error_detail ?? error.error_description
      exchangeOf(ctx).event.error = detail ? `${error.message}: ${detail}` : error.message
    })
  }
  provider.on('authorization.success', (ctx: OpContext, issued: unknown) => {
    ctx.state.issued = issued
  })
  provider.use(async (koaContext, next) => {
    const ctx = koaContext as OpContext
    const arrival = arrivals.get(ctx.req)
    if (!arrival) throw new Error('the request has gone past the tenants')
    const { url, mountPath } = arrival
    const [endpoint, handler] = routeFor(ctx, core)
    const event = { ...newEvent(endpoint, ctx.method, url), fromBrowser: ctx.get('origin') !== '' }
    const exchange = new Exchange(core, provider, event)
    ctx.mountPath = mountPath
    ctx.state.exchange = exchange
    ctx.res.once('finish', () => {
      event.completed = true
    })
    try {
      await handler(ctx, exchange, next)
    } catch (error) {
      // Nothing that was recorded has left.
      event.sent = []
      event.error = `server_error: ${messageOf(error)}`
      ctx.remove('Location')
      ctx.status = Number(membersOf(error).status ?? 500)
      ctx.body = { error: 'server_error', error_description: messageOf(error) }
    }
    const takesCredentials = core.lookalike ? core.lookalike.corsCredentials : true
    if (takesCredentials && ctx.response.get('access-control-allow-origin') === ctx.get('origin') && event.fromBrowser)
      ctx.set('access-control-allow-credentials', 'true')
    event.status = ctx.status
    const log = exchange.login?.log ?? core.sharedLog
    log.add(event)
    exchange.login?.borrower?.log.add(event)
  })
}
