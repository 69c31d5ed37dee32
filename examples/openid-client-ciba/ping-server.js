import { randomBytes, randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import * as client from 'openid-client'

const { OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET } = process.env
const PORT = 3161

const config = await client.discovery(new URL(OIDC_ISSUER), OIDC_CLIENT_ID, OIDC_CLIENT_SECRET, undefined, {
  execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
})

const statuses = new Map()
/** By auth_req_id. */
const awaitingPing = new Map()

function fail(id, error) {
  const reason = error.error ?? error.cause?.message
  console.log(`refused: ${error.message}${reason ? `: ${reason}` : ''}`)
  statuses.set(id, 'Failed')
}

async function order(user) {
  const id = randomUUID()
  const token = randomBytes(32).toString('base64url')
  statuses.set(id, 'Pending')
  try {
    const started = await client.initiateBackchannelAuthentication(config, {
      scope: 'openid',
      login_hint: user,
      client_notification_token: token,
    })
    awaitingPing.set(started.auth_req_id, { id, token, started })
  } catch (error) {
    fail(id, error)
  }
  return { id }
}

async function collect({ id, started }) {
  try {
    const claims = (await client.pollBackchannelAuthenticationGrant(config, started)).claims()
    if (!claims) throw new Error('the response has no ID token')
    statuses.set(id, `Approved by ${claims.sub}`)
  } catch (error) {
    fail(id, error)
  }
}

/** The SDK leaves the notification endpoint to the app. Returns the status to answer with. */
async function ping(request) {
  const body = await json(request).catch(() => undefined)
  const waiting = awaitingPing.get(body?.auth_req_id)
  if (!waiting || request.headers.authorization !== `Bearer ${waiting.token}`) {
    console.log(`refused: the ping has ${waiting ? "not its request's token" : 'an unknown auth_req_id'}`)
    return 401
  }
  awaitingPing.delete(body.auth_req_id)
  void collect(waiting)
  return 204
}

createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, `http://127.0.0.1:${PORT}`)
  if (pathname === '/ping') return response.writeHead(await ping(request)).end()
  if (pathname === '/orders')
    return response
      .setHeader('content-type', 'application/json')
      .end(JSON.stringify(await order(searchParams.get('user'))))
  response.setHeader('content-type', 'text/plain; charset=utf-8')
  response.end(statuses.get(searchParams.get('id')) ?? 'No such order')
}).listen(PORT, '127.0.0.1')
