import { randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import * as client from 'openid-client'

const { OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET, PORT = '3101' } = process.env
const origin = `http://127.0.0.1:${PORT}`

const config = await client.discovery(new URL(OIDC_ISSUER), OIDC_CLIENT_ID, OIDC_CLIENT_SECRET, undefined, {
  // The mock OP is on plain http.
  execute: [client.allowInsecureRequests],
})

const sessions = new Map()

function keep(session, response) {
  const id = randomUUID()
  sessions.set(id, session)
  response.setHeader('set-cookie', `session=${id}; Path=/; HttpOnly; SameSite=Lax`)
  return session
}

async function login(session) {
  session.checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  }
  return client.buildAuthorizationUrl(config, {
    redirect_uri: `${origin}/callback`,
    scope: 'openid profile email',
    state: session.checks.expectedState,
    nonce: session.checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(session.checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
  })
}

async function callback(session, url) {
  if (!session.checks) throw new Error('no login was started in this browser')
  const tokens = await client.authorizationCodeGrant(config, url, session.checks)
  const claims = tokens.claims()
  session.user = { ...claims, ...(await client.fetchUserInfo(config, tokens.access_token, claims.sub)) }
  session.refreshToken = tokens.refresh_token
  return '/me'
}

async function refresh(session) {
  const tokens = await client.refreshTokenGrant(config, session.refreshToken)
  session.refreshToken = tokens.refresh_token ?? session.refreshToken
  session.user = { ...session.user, ...tokens.claims() }
  return '/me'
}

const redirects = { '/login': login, '/callback': callback, '/refresh': refresh }

createServer(async (request, response) => {
  const url = new URL(request.url, origin)
  const id = /(?:^|; )session=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1]
  const session = url.pathname === '/login' ? keep({}, response) : (sessions.get(id) ?? {})
  response.setHeader('content-type', 'text/plain; charset=utf-8')
  try {
    const location = await redirects[url.pathname]?.(session, url)
    // Whoever knew the ID before the login must not have the session after it.
    if (url.pathname === '/callback' && sessions.delete(id)) keep(session, response)
    if (location) response.writeHead(302, { location: String(location) }).end()
    else response.end(session.user ? `Signed in as ${session.user.name}` : 'Not signed in')
  } catch (error) {
    console.log(`${url.pathname} refused: ${error.message}${error.cause?.message ? `: ${error.cause.message}` : ''}`)
    response.writeHead(401).end('Login failed')
  }
}).listen(PORT, '127.0.0.1')
