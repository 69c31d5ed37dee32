import { decodeJwt } from 'jose'
import { definedParams, formPostPage, noticePage, webMessagePage } from '../../http/pages.ts'
import { asParams } from '../../http/request-body.ts'
import { responseFields } from '../../messages/fields.ts'
import type { AuthorizationResponse, Params } from '../../messages/messages.ts'
import { hasAnyPort, onAnyPort } from '../../messages/redirect-uris.ts'
import { BINDING_COOKIE, type Login, SESSION_COOKIE } from '../../state/login.ts'
import type { Exchange, Handler, OpContext } from '../exchange.ts'
import { withJwtTokens } from '../jwt-tokens.ts'
import { ROUTES } from '../urls.ts'
import { resolveRequestObject } from './request-object.ts'
import { redirect, repeatAsGet, show, withQuery } from './responses.ts'

const MODES = ['query', 'fragment', 'form_post', 'web_message'] as const

async function asJarm(exchange: Exchange, params: Params): Promise<Params> {
  const { client_id, authorization_signed_response_alg: alg = 'RS256' } = exchange.core.client
  const { authorization_encrypted_response_alg: encryptionAlg, authorization_encrypted_response_enc: encryptionEnc } =
    exchange.core.client
  const claims = { ...params, iss: exchange.provider.issuer, aud: client_id, exp: Math.floor(Date.now() / 1000) + 120 }
  return { response: await exchange.sendJwt('jarm', claims, { alg, encryptionAlg, encryptionEnc }) }
}

/** For a response with another login's code. */
async function lendCode(
  { core, provider, login }: Exchange,
  { redirectUri, params }: AuthorizationResponse,
): Promise<void> {
  const lender = core.logins.find(params.code)
  if (!lender || lender === login) return
  lender.borrower = login
  if (!core.client.redirect_uris.some(hasAnyPort)) return
  // Whoever injects a code would have asked for it with the victim's port. Another port must not be what refuses it.
  const code = await provider.AuthorizationCode.find(params.code ?? '')
  if (code && onAnyPort(code.redirectUri ?? '') === onAnyPort(redirectUri))
    await Object.assign(code, { redirectUri }).save()
}

async function respond(ctx: OpContext, exchange: Exchange, valid: AuthorizationResponse): Promise<void> {
  const response = await exchange.send('authorizationResponse', valid, responseFields)
  const { redirectUri, mode, withheld } = response
  await lendCode(exchange, response)
  const params = response.asJwt ? await asJarm(exchange, response.params) : response.params
  if (withheld) show(ctx, noticePage('The response to this login is kept for another browser.'))
  else if (mode === 'form_post') show(ctx, formPostPage(redirectUri, params))
  else if (mode === 'web_message') show(ctx, webMessagePage(redirectUri, params))
  else if (mode === 'query') redirect(ctx, withQuery(redirectUri, params))
  else redirect(ctx, `${redirectUri}#${new URLSearchParams(definedParams(params))}`)
}

async function reissue(ctx: OpContext, exchange: Exchange, login: Login, issued: Params): Promise<void> {
  exchange.core.logins.bind(login, issued.code, issued.access_token)
  const idToken = issued.id_token ? decodeJwt(issued.id_token) : undefined
  const sendsIss = exchange.core.features.issParameter && !exchange.core.omitsIss
  const params: Params = {
    ...(await withJwtTokens(exchange, issued, { sub: idToken?.sub })),
    ...exchange.core.lookalike?.callback?.(exchange.grantee),
    iss: sendsIss ? issued.iss : undefined,
  }
  if (idToken) {
    const claims = exchange.idTokenClaims(idToken)
    const state = exchange.core.features.fapi === 'fapi1' ? params.state : undefined
    const hashed = { at_hash: params.access_token, c_hash: params.code, s_hash: state }
    params.id_token = await exchange.sendJwt('idToken', claims, exchange.idTokenFormat, hashed)
    // oidc-provider leaves iss out beside an ID token. Without either, the response would have a second defect.
    if (!params.id_token && sendsIss) params.iss = exchange.provider.issuer
  }
  if (exchange.core.features.sessionManagement) params.session_state = login.sid
  const requested = ctx.oidc.responseMode ?? ''
  const usual = params.id_token || params.access_token ? 'fragment' : 'query'
  const mode = MODES.find((name) => requested.startsWith(name)) ?? usual
  await respond(ctx, exchange, {
    redirectUri: String(ctx.oidc.params?.redirect_uri),
    mode,
    params,
    asJwt: requested.endsWith('jwt'),
  })
}

/** Runs oidc-provider's part, and sends its response again by way of the login's fault. */
async function complete(ctx: OpContext, exchange: Exchange, next: () => Promise<unknown>): Promise<void> {
  await next()
  if (exchange.login && ctx.state.issued) await reissue(ctx, exchange, exchange.login, asParams(ctx.state.issued))
}

export function boundLogin(ctx: OpContext, exchange: Exchange): Login | undefined {
  exchange.channel = 'front'
  exchange.event.fromBrowser = true
  exchange.login = exchange.core.logins.find(ctx.cookies.get(BINDING_COOKIE, { signed: false }))
  return exchange.login
}

/** Gives the browser another login. The session of the one before ends, or oidc-provider would ask about it. */
function rebind(ctx: OpContext, { id }: Login): void {
  ctx.req.headers.cookie = ''
  ctx.cookies.set(SESSION_COOKIE, null, { signed: false })
  ctx.cookies.set(BINDING_COOKIE, id, { signed: false, sameSite: 'lax' })
}

export const bind: Handler = async (ctx, { core }) => {
  const login = core.greet && core.logins.find(ctx.query.login)
  if (!login || login.id !== ctx.query.login) return show(ctx, noticePage('There is no such login.'), 404)
  rebind(ctx, login)
  login.resumeAdmitting()
  show(ctx, noticePage(`This browser now signs in as ${login.persona.name}.`))
}

export const authorization: Handler = async (ctx, exchange, next) => {
  const { core, event } = exchange
  const ownUrl = `${ctx.mountPath}${ROUTES.authorization}`
  let login = boundLogin(ctx, exchange)
  if (ctx.method === 'POST') {
    event.endpoint = 'other'
    return repeatAsGet(ctx)
  }
  event.params = asParams(ctx.query)
  const silent = event.params.prompt === 'none'
  if (!silent && core.greet) {
    const greeted = core.greet(event.params, ownUrl, login)
    if (typeof greeted === 'string') return show(ctx, greeted)
    if (greeted !== login) rebind(ctx, greeted)
    login = exchange.login = greeted
  }
  if (!silent && !login?.admit()) {
    event.turnedAway = true
    const reason = login ? 'No more logins are started in this browser.' : 'Only the browser of the test can log in.'
    return show(ctx, noticePage(reason), 403)
  }
  event.query = Object.keys(ctx.query)
  await resolveRequestObject(ctx, exchange)
  if (login) {
    login.request = event.params
    login.asksOfflineAccess = event.params.scope?.split(' ').includes('offline_access') ?? false
  }
  await complete(ctx, exchange, async () => {
    await next()
    // With PAR or a request object, the parameters are known only now.
    event.params = { ...event.params, ...asParams(ctx.oidc?.params) }
    if (login) login.request = event.params
  })
}

export const resumeAuthorization: Handler = async (ctx, exchange, next) => {
  boundLogin(ctx, exchange)
  await complete(ctx, exchange, next)
}

/** Sends a browser to the RP with a response that it never asked for. The login's fault supplies the response. */
export const forward: Handler = async (ctx, exchange) => {
  if (!boundLogin(ctx, exchange)) return show(ctx, noticePage('This browser has no login.'), 403)
  await respond(ctx, exchange, { redirectUri: '', mode: 'query', params: {}, withheld: true })
}
