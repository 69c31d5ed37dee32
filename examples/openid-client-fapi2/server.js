import { randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import * as client from 'openid-client'
import { variants } from './variants.js'

const { OIDC_RESOURCE, VARIANT } = process.env
const PORT = 3108
const origin = `http://127.0.0.1:${PORT}`

const { config, jwks, wrapRequest, tokenOptions } = await variants[VARIANT]()

const sessions = new Map()

async function login(session) {
  session.checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedNonce: client.randomNonce() }
  session.options = await tokenOptions()
  const request = await wrapRequest({
    redirect_uri: `${origin}/callback`,
    scope: 'openid profile',
    nonce: session.checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(session.checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
  })
  return client.buildAuthorizationUrlWithPAR(config, request, session.options)
}

async function callback(session, url) {
  const { checks, options } = session
  if (!checks) throw new Error('no login was started in this browser')
  const tokens = await client.authorizationCodeGrant(config, url, checks, undefined, options)
  const resource = new URL(OIDC_RESOURCE)
  const answer = await client.fetchProtectedResource(
    config,
    tokens.access_token,
    resource,
    'GET',
    null,
    undefined,
    options,
  )
  await answer.body?.cancel()
  if (!answer.ok) throw new Error(`the resource answered ${answer.status}`)
  session.user = tokens.claims()
  return '/me'
}

const redirects = { '/login': login, '/callback': callback }

createServer(async (request, response) => {
  const url = new URL(request.url, origin)
  if (url.pathname === '/jwks') return response.setHeader('content-type', 'application/json').end(JSON.stringify(jwks))
  let id = /(?:^|; )session=([\w-]+)/.exec(request.headers.cookie ?? '')?.[1]
  if (url.pathname === '/login') {
    id = randomUUID()
    sessions.set(id, {})
    response.setHeader('set-cookie', `session=${id}; Path=/; HttpOnly; SameSite=Lax`)
  }
  const session = sessions.get(id) ?? {}
  response.setHeader('content-type', 'text/plain; charset=utf-8')
  try {
    const location = await redirects[url.pathname]?.(session, url)
    if (location) response.writeHead(302, { location: String(location) }).end()
    else response.end(session.user ? `Signed in as ${session.user.name}` : 'Not signed in')
  } catch (error) {
    const reason = error.error_description ?? error.cause?.message
    console.log(`${url.pathname} refused: ${error.message}${reason ? `: ${reason}` : ''}`)
    response.writeHead(401).end('Login failed')
  }
}).listen(PORT, '127.0.0.1')
