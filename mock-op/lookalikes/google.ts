import type { Lookalike } from './lookalike.ts'

export const google: Lookalike = {
  label: 'Google',
  issuer: 'http://localhost:9400',
  // Google has these on four hosts.
  paths: { authorization: '/o/oauth2/v2/auth', userinfo: '/v1/userinfo', jwks: '/oauth2/v3/certs' },
  lacks: ['endSession', 'introspection'],
  sendsIss: true,
  callback: ({ request }) => ({ scope: request.scope, authuser: '0', prompt: 'consent' }),
  idToken: ({ clientId }) => ({ azp: clientId }),
  refreshes: ({ access_type }) => access_type === 'offline',
}
