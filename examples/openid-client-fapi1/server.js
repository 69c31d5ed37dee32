import { randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import * as client from 'openid-client'
import { jwks, variants } from './variants.js'

const { OIDC_RESOURCE, PORT, VARIANT } = process.env
const origin = `http://127.0.0.1:${PORT}`

const { config, authorizationUrl, backchannelGrant } = await variants[VARIANT]()

const sessions = new Map()

/** Keeps the session under a new ID. A form_post comes from the OP's site, and would not have a Lax cookie. */
function cookieFor(session) {
  const id = randomUUID()
  sessions.set(id, session)
  return `session=${id}; Path=/; HttpOnly; Secure; SameSite=None`
}

async function signIn(session, tokens) {
  const answer = await client.fetchProtectedResource(config, tokens.access_token, new URL(OIDC_RESOURCE), 'GET')
  await answer.body?.cancel()
  if (!answer.ok) throw new Error(`the resource answered ${answer.status}`)
  session.user = tokens.claims()
}

async function login(session) {
  session.checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedNonce: client.randomNonce(),
    expectedState: client.randomState(),
  }
  return authorizationUrl({
    redirect_uri: `${origin}/callback`,
    scope: 'openid profile',
    nonce: session.checks.expectedNonce,
    state: session.checks.expectedState,
    code_challenge: await client.calculatePKCECodeChallenge(session.checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
  })
}

async function callback(session, url, request) {
  if (!session.checks) throw new Error('no login was started in this browser')
  const { method, headers } = request
  const response = method === 'POST' ? new Request(url, { method, headers, body: request, duplex: 'half' }) : url
  await signIn(session, await client.authorizationCodeGrant(config, response, session.checks))
  return '/me'
}

async function ask(session, url) {
  const params = { scope: 'openid', login_hint: url.searchParams.get('user'), binding_message: 'W4SCT' }
  await signIn(session, await backchannelGrant(params))
}

/** Each may return where to send the browser. */
const routes = backchannelGrant ? { '/ask': ask } : { '/login': login, '/callback': callback }

createServer(async (request, response) => {
  const url = new URL(request.url, origin)
  if (url.pathname === '/jwks') return response.setHeader('content-type', 'application/json').end(JSON.stringify(jwks))
  const id = /(?:^|; )session=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1]
  const session = (url.pathname !== '/login' && sessions.get(id)) || {}
  response.setHeader('content-type', 'text/plain; charset=utf-8')
  try {
    const location = await routes[url.pathname]?.(session, url, request)
    if (!location) return response.end(session.user ? `Signed in as ${session.user.sub}` : 'Not signed in')
    sessions.delete(id)
    response.writeHead(303, { location: String(location), 'set-cookie': cookieFor(session) }).end()
  } catch (error) {
    const reason = error.error ?? error.cause?.message
    console.log(`${url.pathname} refused: ${error.message}${reason ? `: ${reason}` : ''}`)
    response.writeHead(401).end('Login failed')
  }
}).listen(Number(PORT), '127.0.0.1')
