import { randomUUID } from 'node:crypto'
import { UnsecuredJWT } from 'jose'
import type { OpClient } from './op-client.ts'
import { signed } from './own-keys.ts'
import { ensure } from './settings.ts'

type Params = Record<string, string>

/** Request objects that wait to be fetched, by their ID. */
export const hostedRequests = new Map<string, string>()

async function asRequestObject(request: Params, { rules, metadata }: OpClient): Promise<Params> {
  const alg = rules.registered('request_object_signing_alg')
  if (!alg) return request
  const { ui_locales, ...core } = request
  const { client_id = '' } = request
  const isPartial = ui_locales !== undefined && rules.has('request-object-leaves-out-extras')
  const claims = {
    ...(isPartial ? core : request),
    iss: client_id,
    aud: metadata.issuer,
    nbf: Math.floor(Date.now() / 1000),
  }
  const jwt = alg === 'none' ? new UnsecuredJWT(claims).encode() : await signed(claims, { alg })
  const beside = { client_id, ...(isPartial && { ui_locales }) }
  if (!rules.settings.requestByReference) return { ...beside, request: jwt }
  const id = randomUUID()
  hostedRequests.set(id, jwt)
  return { ...beside, request_uri: `${rules.origin}/request?id=${id}` }
}

/** The URL that carries the request: in the open, as a request object, or pushed ahead. */
export async function authorizationUrl(request: Params, op: OpClient): Promise<string> {
  const { rules, metadata } = op
  let params = await asRequestObject(request, op)
  if (metadata.pushed_authorization_request_endpoint && !rules.has('par-not-used')) {
    const response = await op.post('pushed_authorization_request_endpoint', params)
    ensure(response.ok, `the pushed request got a ${response.status}`)
    const { request_uri } = await response.json()
    params = {
      client_id: rules.settings.clientId,
      request_uri,
      ...(rules.has('par-repeats-scope') && { scope: 'openid' }),
    }
  }
  return `${metadata.authorization_endpoint}?${new URLSearchParams(params)}`
}
