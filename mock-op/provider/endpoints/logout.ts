import { randomUUID } from 'node:crypto'
import { escapeHtml } from '../../../base/escape-html.ts'
import { hiddenInputs, noticePage, page } from '../../http/pages.ts'
import { asParams } from '../../http/request-body.ts'
import { memberFields } from '../../messages/fields.ts'
import { LOGOUT_EVENT } from '../../messages/messages.ts'
import type { Login } from '../../state/login.ts'
import type { Exchange, Handler, OpContext } from '../exchange.ts'
import { boundLogin } from './authorization.ts'
import { redirect, repeatAsGet, show, withQuery } from './responses.ts'

/** Posts a logout token to the RP, and records the answer in the exchange's event. */
export async function postLogoutToken(exchange: Exchange, login: Login): Promise<void> {
  const { core, event, provider } = exchange
  const iat = Math.floor(Date.now() / 1000)
  const claims = {
    iss: provider.issuer,
    aud: core.client.client_id,
    iat,
    exp: iat + 120,
    jti: randomUUID(),
    sub: login.subject,
    sid: login.sid,
    events: { [LOGOUT_EVENT]: {} },
  }
  login.log.add(event)
  const logout_token = await exchange.sendJwt('logoutToken', claims, { ...exchange.idTokenFormat, typ: 'logout+jwt' })
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  const response = await core.fetch(event.url, {
    method: 'POST',
    headers,
    body: new URLSearchParams({ logout_token: logout_token ?? '' }),
  })
  event.status = response.status
  event.completed = true
}

/** Loads the RP's logout URI in a frame, and goes on to `onward` once it has loaded. */
async function showFrontChannel(ctx: OpContext, exchange: Exchange, login: Login, onward?: string): Promise<void> {
  const params = await exchange.send(
    'frontChannelLogout',
    { iss: exchange.provider.issuer, sid: login.sid },
    memberFields,
  )
  const frame = `<iframe hidden src="${escapeHtml(withQuery(exchange.core.client.frontchannel_logout_uri ?? '', params))}"></iframe>`
  const form =
    onward &&
    `<form action="${escapeHtml(onward)}">${hiddenInputs(Object.fromEntries(new URL(onward).searchParams))}</form>`
  show(
    ctx,
    page(
      'Signing out',
      form ? `<body onload="document.forms[0].submit()">${frame}${form}</body>` : `${frame}<p>You are signed out.</p>`,
    ),
  )
}

/** A logout that the user began at the OP. */
export const frontChannelLogout: Handler = async (ctx, exchange) => {
  const login = boundLogin(ctx, exchange)
  if (!login) return show(ctx, noticePage('This browser has no login.'), 403)
  login.hasEnded = true
  await showFrontChannel(ctx, exchange, login)
}

export const endSession: Handler = async (ctx, exchange, next) => {
  boundLogin(ctx, exchange)
  if (ctx.method === 'POST') {
    exchange.event.endpoint = 'other'
    return repeatAsGet(ctx)
  }
  const { returnParam = '' } = exchange.core.lookalike?.logout ?? {}
  if (ctx.query[returnParam]) ctx.query = { post_logout_redirect_uri: ctx.query[returnParam], ...ctx.query }
  const { id_token_hint, ...params } = asParams(ctx.query)
  exchange.event.params = { ...params, ...(id_token_hint && { id_token_hint: 'present' }) }
  await next()
}

/** oidc-provider has ended its session. The RP is told by each channel that it registered, and gets the browser back. */
export const confirmEndSession: Handler = async (ctx, exchange, next) => {
  const login = boundLogin(ctx, exchange)
  const { client } = exchange.core
  await next()
  if (!login || ctx.status !== 303) return
  login.hasEnded = true
  if (client.backchannel_logout_uri) {
    // A logout goes on when the RP does not answer. Its event shows that.
    await postLogoutToken(exchange.outbound('logout-token', client.backchannel_logout_uri), login).catch(() => {})
  }
  const url = new URL(ctx.response.get('location'))
  const { state } = await exchange.send(
    'postLogoutResponse',
    { state: url.searchParams.get('state') ?? undefined },
    memberFields,
  )
  url.searchParams.delete('state')
  const onward = withQuery(url.href, { state })
  if (client.frontchannel_logout_uri) await showFrontChannel(ctx, exchange, login, onward)
  else redirect(ctx, onward)
}
