import { randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import * as client from 'openid-client'
import { variants } from './variants.js'

const PORT = 3141
const origin = `http://127.0.0.1:${PORT}`
const redirectUri = `${origin}/callback`

const { config, keys = [], params, checks } = await variants[process.env.VARIANT](redirectUri)

const sessions = new Map()

async function login(session) {
  session.checks = {
    ...checks,
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  }
  return client.buildAuthorizationUrl(config, {
    ...params,
    redirect_uri: redirectUri,
    scope: 'openid profile email',
    state: session.checks.expectedState,
    nonce: session.checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(session.checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
  })
}

async function callback(session, url, request) {
  if (!session.checks) throw new Error('no login was started in this browser')
  const { method, headers } = request
  const answer = method === 'POST' ? new Request(url, { method, headers, body: await text(request) }) : url
  const tokens = await client.authorizationCodeGrant(config, answer, session.checks)
  const claims = tokens.claims()
  session.user = { ...claims, ...(await client.fetchUserInfo(config, tokens.access_token, claims.sub)) }
  return '/me'
}

const redirects = { '/login': login, '/callback': callback }

// A form_post comes from the OP's site, so it would not bring a Lax cookie.
const sameSite = params?.response_mode === 'form_post' ? 'None; Secure' : 'Lax'

createServer(async (request, response) => {
  const url = new URL(request.url, origin)
  if (url.pathname === '/jwks')
    return response.setHeader('content-type', 'application/json').end(JSON.stringify({ keys }))
  let id = /(?:^|; )session=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1]
  if (url.pathname === '/login') {
    id = randomUUID()
    sessions.set(id, {})
    response.setHeader('set-cookie', `session=${id}; Path=/; HttpOnly; SameSite=${sameSite}`)
  }
  const session = sessions.get(id) ?? {}
  response.setHeader('content-type', 'text/plain; charset=utf-8')
  try {
    const location = await redirects[url.pathname]?.(session, url, request)
    if (location) response.writeHead(303, { location: String(location) }).end()
    else response.end(session.user ? `Signed in as ${session.user.name}` : 'Not signed in')
  } catch (error) {
    console.log(`${url.pathname} refused: ${error.message}${error.cause?.message ? `: ${error.cause.message}` : ''}`)
    response.writeHead(401).end('Login failed')
  }
}).listen(PORT, '127.0.0.1')
