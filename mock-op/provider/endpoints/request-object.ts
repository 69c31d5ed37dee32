import { compactDecrypt, decodeJwt, decodeProtectedHeader, UnsecuredJWT } from 'jose'
import { membersOf } from '../../../base/members.ts'
import { asParams } from '../../http/request-body.ts'
import type { Params } from '../../messages/messages.ts'
import type { OpEvent } from '../../state/events.ts'
import { secretDerivedKey } from '../../tokens/secret-key.ts'
import type { Core } from '../core.ts'
import type { Exchange, Handler, OpContext } from '../exchange.ts'
import { checkAuthMethod, tolerateRawBasic } from './client-authentication.ts'

const MAX_PUSHED = 1000

/** Only to describe it. oidc-provider gets the object as it came. */
async function decrypted(token: string, { client, encryptionKeys }: Core): Promise<string> {
  if (token.split('.').length !== 5) return token
  const { alg = '', enc = '' } = decodeProtectedHeader(token)
  const key = encryptionKeys[0]?.privateKey ?? secretDerivedKey(client.client_secret ?? '', alg, enc)
  return Buffer.from((await compactDecrypt(token, key)).plaintext).toString()
}

async function describeObject(
  core: Core,
  token: string,
  by: 'value' | 'reference',
  beside: Params,
): Promise<OpEvent['requestObject']> {
  try {
    const jwt = await decrypted(token, core)
    const payload = decodeJwt(jwt)
    const { iss, aud, exp, nbf, iat, jti } = payload
    return {
      by,
      alg: String(decodeProtectedHeader(jwt).alg),
      inside: Object.keys(payload),
      claims: { iss, aud, exp, nbf, iat, jti },
      beside: Object.keys(beside),
    }
  } catch {
    // oidc-provider refuses it, and says why.
    return undefined
  }
}

/** For an authorization request on the back channel: has oidc-provider answer it, and records what it held. */
export const authenticatedRequest: Handler = async (ctx, exchange, next) => {
  const { core, event } = exchange
  tolerateRawBasic(ctx, exchange)
  await next()
  checkAuthMethod(ctx, exchange)
  const {
    request,
    client_secret: _secret,
    client_assertion: _assertion,
    ...params
  } = asParams(membersOf(ctx.oidc?.body))
  event.params = params
  event.requestObject = request ? await describeObject(core, request, 'value', params) : undefined
}

/** A pushed request comes with no cookie, so it is logged again with the login that turns out to use it. */
export const pushedRequest: Handler = async (ctx, exchange, next) => {
  const { core, event } = exchange
  await authenticatedRequest(ctx, exchange, next)
  if (ctx.status !== 201) return
  const [oldest = ''] = core.pushed.set(String(membersOf(ctx.body).request_uri), event).keys()
  if (core.pushed.size > MAX_PUSHED) core.pushed.delete(oldest)
}

/** oidc-provider takes only signed request objects by value. The other forms are turned into one that it takes. */
export async function resolveRequestObject(ctx: OpContext, { core, event, login }: Exchange): Promise<void> {
  const { request, request_uri = '', ...beside } = asParams(ctx.query)
  const pushed = core.pushed.get(request_uri)
  if (pushed) login?.log.add(pushed)
  core.pushed.delete(request_uri)
  const isReference = core.features.requestObjects && /^https?:/.test(request_uri)
  const jwt = isReference ? (await (await core.fetch(request_uri)).text()).trim() : request
  if (!jwt) return
  event.requestObject = await describeObject(core, jwt, isReference ? 'reference' : 'value', beside)
  if (event.requestObject?.alg === 'none' && core.client.request_object_signing_alg === 'none') {
    const claims = Object.entries(UnsecuredJWT.decode(await decrypted(jwt, core)).payload)
    const inside = claims.map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)])
    ctx.query = { ...beside, ...Object.fromEntries(inside) }
  } else ctx.query = { ...beside, request: jwt }
}
