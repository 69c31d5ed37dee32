import { membersOf } from '../../../base/members.ts'
import { ACCESS_TOKEN_TYPE, claimsOfOwnJwt } from '../access-tokens.ts'
import type { Handler } from '../exchange.ts'

/** oidc-provider authenticates the caller and answers for opaque tokens. It refuses JWTs, which are answered here. */
export const introspection: Handler = async (ctx, exchange, next) => {
  const { core, event, provider } = exchange
  await next()
  const token = String(ctx.oidc?.params?.token)
  exchange.login = core.logins.find(token)
  // Only an authenticated caller gets as far as this error.
  if (membersOf(ctx.body).error !== 'unsupported_token_type') return
  const claims = await claimsOfOwnJwt(core, provider.issuer, token, core.policy.api?.typ ?? ACCESS_TOKEN_TYPE)
  event.error = undefined
  ctx.status = 200
  ctx.body = claims ? { ...claims, active: true } : { active: false }
}
