import { decodeJwt } from 'jose'
import { membersOf, textOf } from '../../../base/members.ts'
import { asParams } from '../../http/request-body.ts'
import { answerFields } from '../../messages/fields.ts'
import type { Handler } from '../exchange.ts'
import { checkAuthMethod, tolerateRawBasic } from './client-authentication.ts'
import { loginOfRequest, noteProof } from './sender-constraints.ts'

export const token: Handler = async (ctx, exchange, next) => {
  const { core, event } = exchange
  tolerateRawBasic(ctx, exchange)
  await next()
  checkAuthMethod(ctx, exchange)
  const { grant_type, refresh_token, redirect_uri, resource } = asParams(ctx.oidc?.body as object)
  const refreshing = grant_type === 'refresh_token'
  event.params = asParams({ grant_type, redirect_uri, resource })
  if (refreshing) event.endpoint = 'refresh'
  event.refreshTokens = { used: refresh_token }
  const login = loginOfRequest(ctx, core)
  exchange.login = login
  await noteProof(ctx, exchange)
  if (!login || ctx.status !== 200) return

  const issued = ctx.oidc.entities.AccessToken
  event.boundBy = issued?.jkt ? 'dpop' : issued?.['x5t#S256'] ? 'certificate' : undefined
  const body = { ...membersOf(ctx.body) }
  core.logins.bind(login, body.access_token, body.refresh_token)
  event.refreshTokens.issued = textOf(body.refresh_token)
  if (typeof body.id_token === 'string') {
    const claims = exchange.idTokenClaims(decodeJwt(body.id_token))
    body.id_token = await exchange.sendJwt(refreshing ? 'refreshedIdToken' : 'idToken', claims, exchange.idTokenFormat)
  }
  const answer = await exchange.send(
    refreshing ? 'refreshResponse' : 'tokenResponse',
    { status: 200, body },
    answerFields,
  )
  ctx.status = answer.status
  ctx.body = answer.body
  ctx.type = typeof answer.body === 'string' ? 'html' : 'json'
}
