import { redirect } from 'next/navigation'
import * as client from 'openid-client'
import { configuration, ORIGIN, sessions } from '../client.js'

async function signIn(request) {
  const session = sessions.get(request.cookies.get('session')?.value)
  const config = await configuration()
  const url = new URL(`/callback${new URL(request.url).search}`, ORIGIN)
  const tokens = await client.authorizationCodeGrant(config, url, session.checks)
  session.user = await client.fetchUserInfo(config, tokens.access_token, tokens.claims().sub)
}

export async function GET(request) {
  const hasFailed = await signIn(request).catch(() => true)
  redirect(hasFailed ? '/refused' : '/')
}
