import { STATE } from '../../base/testing/paths.ts'
import { freePorts } from '../../base/testing/ports.ts'
import { sendRequest } from '../http/http-request.ts'
import { MockOp } from '../mock-op.ts'
import { BINDING_COOKIE } from '../state/login.ts'
import { StateFolder } from '../state/state-folder.ts'

export const CLIENT = {
  client_id: 'app',
  client_secret: 'a-secret-of-at-least-thirty-two-bytes',
  redirect_uris: ['http://127.0.0.1:1/callback'],
}

export async function startOp(client = {}, options = {}) {
  const [port = 0] = await freePorts(1)
  const listen = { host: '127.0.0.1', port }
  return MockOp.start({
    issuer: `http://127.0.0.1:${port}`,
    listen,
    client: { ...CLIENT, ...client },
    state: new StateFolder(STATE),
    seed: 1,
    ...options,
  })
}

/** Follows an authorization request with no RP and no browser, and returns the parameters of the callback. */
export async function authorize(
  issuer: string,
  loginId?: string,
  params = {},
  endpoint = `${issuer}/authorize`,
): Promise<Record<string, unknown>> {
  const request = {
    client_id: CLIENT.client_id,
    redirect_uri: CLIENT.redirect_uris.join(),
    response_type: 'code',
    scope: 'openid profile email',
    ...params,
  }
  const cookies: unknown[] = loginId ? [`${BINDING_COOKIE}=${loginId}`] : []
  let url = `${endpoint}?${new URLSearchParams(request)}`
  while (url.startsWith(`${new URL(issuer).origin}/`)) {
    const { headers, status, body } = await sendRequest({
      url,
      headers: { cookie: cookies.join('; ') },
      timeoutMs: 30_000,
    })
    if (!headers.location) return { status, body }
    cookies.push(...(headers['set-cookie'] ?? []).map((cookie) => cookie.split(';')[0]))
    url = new URL(headers.location, url).href
  }
  const { search, hash } = new URL(url)
  return Object.fromEntries(new URLSearchParams(hash.slice(1) || search))
}

/** Posts a form as the client, and returns the JSON of the answer. */
export async function post(url: string, params = {}) {
  const { client_id, client_secret } = CLIENT
  const body = new URLSearchParams({ client_id, client_secret, ...params }).toString()
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  return JSON.parse((await sendRequest({ url, method: 'POST', headers, body, timeoutMs: 30_000 })).body || '{}')
}

export const redeem = (issuer: string, code: unknown, params = {}, endpoint = `${issuer}/token`) =>
  post(endpoint, {
    grant_type: 'authorization_code',
    code: String(code),
    redirect_uri: CLIENT.redirect_uris.join(),
    ...params,
  })
