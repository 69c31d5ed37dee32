import { decodeJwt } from 'jose'
import { membersOf } from '../../../base/members.ts'
import { accessTokenType, claimsOfOwnJwt } from '../access-tokens.ts'
import type { Exchange, Handler, OpContext } from '../exchange.ts'
import { tolerateRawBasic } from './client-authentication.ts'

/** oidc-provider authenticates the caller and answers for opaque tokens. Returns a JWT, which it leaves to us. */
async function jwtLeftOver(
  ctx: OpContext,
  exchange: Exchange,
  next: () => Promise<unknown>,
): Promise<string | undefined> {
  tolerateRawBasic(ctx, exchange)
  await next()
  const token = String(ctx.oidc?.params?.token)
  exchange.login = exchange.core.logins.find(token)
  // Only an authenticated caller gets as far as this error.
  if (membersOf(ctx.body).error !== 'unsupported_token_type') return undefined
  exchange.event.error = undefined
  ctx.status = 200
  return token
}

export const introspection: Handler = async (ctx, exchange, next) => {
  const { core, provider } = exchange
  const jwt = await jwtLeftOver(ctx, exchange, next)
  if (jwt === undefined) return
  const claims = core.store.isAlias(jwt)
    ? !core.store.isSpent(jwt) && decodeJwt(jwt)
    : await claimsOfOwnJwt(core, provider.issuer, jwt, accessTokenType(core))
  ctx.body = claims ? { ...claims, active: true } : { active: false }
}

export const revocation: Handler = async (ctx, exchange, next) => {
  const jwt = await jwtLeftOver(ctx, exchange, next)
  if (jwt === undefined) return
  exchange.core.store.revoke(jwt)
  ctx.body = ''
}
