import { decodeObject } from '../../messages/fields.ts'
import type { Exchange, OpContext } from '../exchange.ts'
import { algOf } from './sender-constraints.ts'

const basic = (id: string, secret: string): string => `Basic ${Buffer.from(`${id}:${secret}`).toString('base64')}`

/**
 * Right credentials that were not form-encoded (RFC 6749 2.3.1) are recorded and let in. One case then fails the
 * RP for it, where a refusal would leave every other rule unscored.
 */
export function tolerateRawBasic(ctx: OpContext, { core: { client }, event }: Exchange): void {
  const { client_id, client_secret = '' } = client
  const breaksWhenRaw = /[+%]/.test(client_id + client_secret) || client_id.includes(':')
  if (!breaksWhenRaw || ctx.get('authorization') !== basic(client_id, client_secret)) return
  event.rawBasic = true
  ctx.req.headers.authorization = basic(encodeURIComponent(client_id), encodeURIComponent(client_secret))
}

function methodUsed(ctx: OpContext, registered = ''): string {
  const body = ctx.oidc?.body ?? {}
  if (/^basic /i.test(ctx.get('authorization'))) return 'client_secret_basic'
  if (body.client_secret) return 'client_secret_post'
  if (body.client_assertion) return registered === 'client_secret_jwt' ? registered : 'private_key_jwt'
  return registered.endsWith('tls_client_auth') ? registered : 'none'
}

/** oidc-provider takes a secret in either form. A client that registered one form is held to it. */
export function checkAuthMethod(ctx: OpContext, { core: { client }, event }: Exchange): void {
  const registered = client.token_endpoint_auth_method
  event.clientAuth = methodUsed(ctx, registered)
  const assertion = ctx.oidc?.body?.client_assertion
  if (typeof assertion === 'string') {
    const { aud, jti } = decodeObject(assertion.split('.')[1]) ?? {}
    event.clientAssertion = { alg: algOf(assertion), aud, jti }
  }
  if (ctx.status >= 300 || !registered || registered === event.clientAuth) return
  const error_description = `the client is registered for ${registered} and used ${event.clientAuth}`
  event.error = `invalid_client: ${error_description}`
  ctx.status = 401
  ctx.body = { error: 'invalid_client', error_description }
}
