import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { membersOf } from '../../../base/members.ts'
import { asParams } from '../../http/request-body.ts'
import { answerFields, decodeObject, pingFields, pollFields } from '../../messages/fields.ts'
import { clock } from '../../state/events.ts'
import type { Login } from '../../state/login.ts'
import type { Exchange, Handler, OpContext } from '../exchange.ts'
import { requestedAcr } from '../step-up.ts'
import { authenticatedRequest } from './request-object.ts'

/** A user takes a while, and here the client may not yet have stored its auth_req_id. */
const PING_PAUSES_MS = [50, 250, 1000]

/** The user says yes on their own device. */
export async function approve({ provider, core }: Pick<Exchange, 'provider' | 'core'>, login: Login): Promise<void> {
  const request = await provider.BackchannelAuthenticationRequest.find(login.backchannel?.id ?? '')
  if (!request || request.grantId) return
  const grant = new provider.Grant({ accountId: login.persona.sub, clientId: core.client.client_id })
  grant.addOIDCScope(request.scope ?? 'openid')
  for (const resource of [request.resource ?? []].flat()) grant.addResourceScope(resource, request.scope ?? '')
  await grant.save()
  const [acr] = requestedAcr(login.request)
  await provider.backchannelResult(request, grant, { acr, authTime: Math.floor(Date.now() / 1000) })
}

/** Records the client's answer in the exchange's event. */
export async function ping(exchange: Exchange, login: Login): Promise<void> {
  const { core, event } = exchange
  const valid = { bearer: login.request.client_notification_token, auth_req_id: login.backchannel?.id }
  login.log.add(event)
  const { bearer, auth_req_id } = await exchange.send('ping', valid, pingFields)
  const headers = { authorization: `Bearer ${bearer}`, 'content-type': 'application/json' }
  event.status = (
    await core.fetch(event.url, { method: 'POST', headers, body: JSON.stringify({ auth_req_id }) })
  ).status
  event.completed = true
}

async function pingUntilTaken(exchange: Exchange, login: Login): Promise<void> {
  for (const ms of PING_PAUSES_MS) {
    await sleep(ms)
    if (!exchange.core.logins.find(login.id)) return
    const outbound = exchange.outbound('ping', exchange.core.client.backchannel_client_notification_endpoint ?? '')
    await ping(outbound, login).catch((error: Error) => {
      outbound.event.error = error.message
    })
    if (outbound.event.completed && outbound.event.status < 300) return
  }
}

export const backchannel: Handler = async (ctx, exchange, next) => {
  const { core, event } = exchange
  await authenticatedRequest(ctx, exchange, next)
  const { request } = asParams(ctx.oidc?.body)
  if (request) event.params = asParams(decodeObject(request.split('.')[1]))
  const login = ctx.status === 200 ? core.logins.withSubject(ctx.oidc.account?.accountId ?? '') : undefined
  if (!login) return
  exchange.login = login
  const issued = membersOf(ctx.body)
  const id = String(issued.auth_req_id)
  core.logins.bind(login, id)
  Object.assign(login, { request: event.params, backchannel: { id, polls: 0 } })
  const valid = { status: 200, body: { ...issued, interval: core.pollInterval } }
  const { status, body } = await exchange.send('acknowledgement', valid, answerFields)
  Object.assign(ctx, { status, body })
  const { pendingPolls, awaitsUser } = login.fault.settings ?? {}
  if (awaitsUser || !membersOf(body).auth_req_id) return
  if (!pendingPolls) await approve(exchange, login)
  if (core.features.ciba === 'ping') void pingUntilTaken(exchange, login)
}

/** For a token request that oidc-provider has answered with authorization_pending. */
export async function answerPoll(ctx: OpContext, exchange: Exchange, login: Login): Promise<void> {
  if (!login.backchannel) return
  const poll = ++login.backchannel.polls
  const answer = await exchange.send('pollResponse', { poll, status: 400, body: membersOf(ctx.body) }, pollFields)
  const { status, body, retryAfter, heldSeconds } = answer
  exchange.event.error = String(membersOf(body).error ?? 'unavailable')
  Object.assign(ctx, { status, body })
  if (retryAfter) ctx.set('retry-after', String(retryAfter))
  if (heldSeconds) {
    await once(ctx.res, 'close', { signal: AbortSignal.timeout(heldSeconds * 1000) }).catch(() => {})
    exchange.event.openUntil = clock()
  }
  const { pendingPolls = 0, awaitsUser } = login.fault.settings ?? {}
  if (poll >= pendingPolls && !awaitsUser) await approve(exchange, login)
}
