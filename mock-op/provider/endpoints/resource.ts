import { createHash } from 'node:crypto'
import { calculateJwkThumbprint, EmbeddedJWK, jwtVerify } from 'jose'
import { messageOf } from '../../../base/setup-error.ts'
import { certificateThumbprint } from '../../messages/client.ts'
import type { Exchange, Handler, OpContext } from '../exchange.ts'
import { clientCertificate } from '../provider-features.ts'
import { headerToken, noteProof } from './sender-constraints.ts'

const sha256 = (text: string): string => createHash('sha256').update(text).digest('base64url')

/** RFC 9449 4.3. Returns the error for the challenge, or nothing. */
async function proofProblem(
  ctx: OpContext,
  { event, login }: Exchange,
  token: string,
  jkt: string,
): Promise<string | undefined> {
  if (!/^dpop /i.test(ctx.get('authorization'))) return 'invalid_token: a DPoP-bound token came under another scheme'
  try {
    const { payload, protectedHeader } = await jwtVerify(ctx.get('dpop'), EmbeddedJWK, {
      typ: 'dpop+jwt',
      maxTokenAge: 300,
      clockTolerance: 60,
      requiredClaims: ['jti'],
    })
    const found: Record<string, unknown> = {
      htm: payload.htm,
      htu: payload.htu,
      ath: payload.ath,
      jwk: await calculateJwkThumbprint(protectedHeader.jwk ?? {}),
    }
    const wrong = Object.entries({ htm: ctx.method, htu: event.url, ath: sha256(token), jwk: jkt }).find(
      ([name, value]) => found[name] !== value,
    )
    if (wrong) return `invalid_dpop_proof: ${wrong[0]} is wrong`
    const nonce = login?.fault.settings?.dpopNonce === 'resource' ? sha256(login.sid) : undefined
    if (!nonce || payload.nonce === nonce) return undefined
    ctx.set('dpop-nonce', nonce)
    return 'use_dpop_nonce: a nonce is required in the proof'
  } catch (error) {
    return `invalid_dpop_proof: ${messageOf(error)}`
  }
}

async function problemWith(ctx: OpContext, exchange: Exchange, value = ''): Promise<string | undefined> {
  const token = await exchange.provider.AccessToken.find(value)
  if (!token) return 'invalid_token: the Authorization header holds no access token of this OP'
  if (token.aud !== undefined && token.aud !== exchange.event.url)
    return 'invalid_token: the token is for another resource'
  const certificate = clientCertificate(ctx)
  if (token['x5t#S256'] && token['x5t#S256'] !== (certificate && certificateThumbprint(certificate)))
    return 'invalid_token: the token is bound to a certificate that this connection lacks'
  return token.jkt ? proofProblem(ctx, exchange, value, token.jkt) : undefined
}

/** An API for the RP to call with its access token. */
export const resource: Handler = async (ctx, exchange) => {
  const { core, event } = exchange
  const token = headerToken(ctx)
  exchange.login = core.logins.find(token ?? ctx.query.access_token)
  event.params = { tokenIn: token ? 'header' : 'query' }
  event.error = await problemWith(ctx, exchange, token)
  const [error] = event.error?.split(':') ?? []
  ctx.body = error ? { error } : { accounts: [] }
  ctx.status = error ? 401 : 200
  if (error) ctx.set('www-authenticate', `${ctx.get('dpop') ? 'DPoP' : 'Bearer'} error="${error}"`)
  await noteProof(ctx, exchange)
}
