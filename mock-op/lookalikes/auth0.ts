import type { Lookalike } from './lookalike.ts'

export const auth0: Lookalike = {
  label: 'Auth0',
  issuer: 'http://localhost:9400/',
  paths: {
    token: '/oauth/token',
    jwks: '/.well-known/jwks.json',
    endSession: '/oidc/logout',
    revocation: '/oauth/revoke',
    par: '/oauth/par',
  },
  lacks: ['introspection'],
  logout: { path: '/v2/logout', returnParam: 'returnTo' },
  postsMessages: true,
  idToken: ({ sid }, { preferred_username }) => ({
    sid,
    nickname: preferred_username,
    updated_at: preferred_username && '2026-01-01T00:00:00.000Z',
  }),
  accessToken: {
    typ: 'JWT',
    claims: ({ issuer, clientId, user }, { aud, scope }) => ({
      aud: /(^| )openid( |$)/.test(String(scope)) ? [aud, `${issuer.replace(/\/$/, '')}/userinfo`] : aud,
      azp: clientId,
      client_id: undefined,
      ...(!user && { sub: `${clientId}@clients`, gty: 'client-credentials' }),
    }),
  },
}
