import { cookies } from 'next/headers'
import { redirect } from 'next/navigation'
import * as client from 'openid-client'
import { configuration, ORIGIN, sessions } from '../client.js'

export async function GET() {
  const id = crypto.randomUUID()
  const checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  }
  sessions.set(id, { checks })
  const jar = await cookies()
  jar.set('session', id, { httpOnly: true, sameSite: 'lax' })
  const url = client.buildAuthorizationUrl(await configuration(), {
    redirect_uri: `${ORIGIN}/callback`,
    scope: 'openid profile email',
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
  })
  redirect(url.href)
}
