import { decodeJwt } from 'jose'
import { membersOf, textOf } from '../../../base/members.ts'
import { asParams } from '../../http/request-body.ts'
import { answerFields } from '../../messages/fields.ts'
import type { Claims } from '../../messages/messages.ts'
import type { Handler, OpContext } from '../exchange.ts'
import { withJwtTokens } from '../jwt-tokens.ts'
import { answerPoll } from './backchannel.ts'
import { checkAuthMethod, tolerateRawBasic } from './client-authentication.ts'
import { loginOfRequest, noteProof } from './sender-constraints.ts'

/** The `cnf` claim of the access token that oidc-provider has just issued, if that is bound. */
function confirmationOf({ oidc: { entities } }: OpContext): Claims | undefined {
  const { jkt, 'x5t#S256': thumbprint } = entities.AccessToken ?? entities.ClientCredentials ?? {}
  return jkt ? { jkt } : thumbprint ? { 'x5t#S256': thumbprint } : undefined
}

export const token: Handler = async (ctx, exchange, next) => {
  const { core, event } = exchange
  tolerateRawBasic(ctx, exchange)
  await next()
  checkAuthMethod(ctx, exchange)
  const tokenRequest = asParams(ctx.oidc?.body as object)
  const { grant_type, refresh_token, redirect_uri, resource } = tokenRequest
  const refreshing = grant_type === 'refresh_token'
  event.params = asParams({ grant_type, redirect_uri, resource })
  if (refreshing) event.endpoint = 'refresh'
  if (grant_type === 'client_credentials') event.endpoint = 'client-credentials'
  event.refreshTokens = { used: refresh_token }
  const login = loginOfRequest(ctx, core)
  exchange.login = login
  await noteProof(ctx, exchange)
  if (login && membersOf(ctx.body).error === 'authorization_pending') return answerPoll(ctx, exchange, login)
  if (ctx.status !== 200) return

  const cnf = confirmationOf(ctx)
  const issued = { ...membersOf(ctx.body) }
  if (event.endpoint === 'client-credentials') ctx.body = await withJwtTokens(exchange, issued, { tokenRequest, cnf })
  if (!login) return

  event.boundBy = cnf && (cnf.jkt ? 'dpop' : 'certificate')
  core.logins.bind(login, issued.access_token, issued.refresh_token)
  const idToken = typeof issued.id_token === 'string' ? decodeJwt(issued.id_token) : undefined
  const body = {
    ...(await withJwtTokens(exchange, issued, { tokenRequest, cnf, sub: idToken?.sub })),
    ...core.lookalike?.tokenResponse?.(exchange.grantee),
  }
  event.refreshTokens.issued = textOf(body.refresh_token)
  if (idToken) {
    const claims = exchange.idTokenClaims(idToken)
    body.id_token = await exchange.sendJwt(refreshing ? 'refreshedIdToken' : 'idToken', claims, exchange.idTokenFormat)
  }
  const answer = await exchange.send(
    refreshing ? 'refreshResponse' : 'tokenResponse',
    { status: 200, body },
    answerFields,
  )
  const { access_token, refresh_token: refreshToken } = asParams(body)
  login.secrets = { access_token, refresh_token: refreshToken, code_verifier: tokenRequest.code_verifier }
  ctx.status = answer.status
  ctx.body = answer.body
  ctx.type = typeof answer.body === 'string' ? 'html' : 'json'
  const { tokenType } = login.fault.settings ?? {}
  if (tokenType) ctx.set('content-type', tokenType)
}
