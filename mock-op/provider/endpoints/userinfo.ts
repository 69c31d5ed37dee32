import { membersOf } from '../../../base/members.ts'
import { memberFields } from '../../messages/fields.ts'
import type { Handler } from '../exchange.ts'
import { headerToken, loginOfRequest, noteProof } from './sender-constraints.ts'

export const userinfo: Handler = async (ctx, exchange, next) => {
  const { core, event, provider } = exchange
  const [header, query] = [headerToken(ctx), ctx.query.access_token]
  // oidc-provider would refuse the second copy. A case fails the RP for it, and the rest is scored.
  if (header && query) ctx.query = { ...ctx.query, access_token: [] }
  await next()
  exchange.login = loginOfRequest(ctx, core)
  await noteProof(ctx, exchange)
  const places = Object.entries({ header, query, body: ctx.oidc?.body?.access_token })
  event.tokenPlaces = places.flatMap(([place, token]) => (token ? place : []))
  event.params = { tokenIn: event.tokenPlaces[0] ?? 'body' }
  if (!exchange.login || ctx.status !== 200) return

  const claims = await exchange.send('userinfo', { ...membersOf(ctx.body), ...core.extraClaims }, memberFields)
  const { client_id, userinfo_signed_response_alg: alg } = core.client
  const { userinfo_encrypted_response_alg: encryptionAlg, userinfo_encrypted_response_enc: encryptionEnc } = core.client
  if (!alg && !encryptionAlg) {
    ctx.body = claims
    // Some RPs compare the whole header. One case adds a charset, and the others do without it.
    ctx.set('content-type', exchange.login.fault.settings?.userinfoType ?? 'application/json')
    return
  }
  const jwtClaims = { ...claims, iss: provider.issuer, aud: client_id }
  // Core 5.3.2 lets a response be encrypted and not signed. The plaintext is then the claims themselves.
  const format = { alg: alg ?? 'none', bare: !alg, encryptionAlg, encryptionEnc }
  ctx.body = await exchange.sendJwt('userinfoJwt', jwtClaims, format)
  ctx.type = 'application/jwt'
}

/** The Claims Provider behind distributed claims (Core 5.6.2). */
export const distributedClaims: Handler = async (ctx, exchange) => {
  const { logins, servedClaims } = exchange.core
  const accessToken = headerToken(ctx) ?? ''
  exchange.login = logins.find(accessToken)
  const jwt = exchange.login && servedClaims.get(exchange.login)?.get(accessToken)
  ctx.set({ 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': 'authorization' })
  if (jwt) {
    ctx.body = jwt
    ctx.type = 'application/jwt'
  } else ctx.status = ctx.method === 'OPTIONS' ? 204 : 401
}
