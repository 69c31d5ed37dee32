import type { Lookalike } from './lookalike.ts'

export const okta: Lookalike = {
  label: 'Okta',
  issuer: 'http://localhost:9400/oauth2/default',
  issuerShape: /\/oauth2\/[^/]+$/,
  paths: {
    authorization: '/v1/authorize',
    token: '/v1/token',
    userinfo: '/v1/userinfo',
    jwks: '/v1/keys',
    endSession: '/v1/logout',
    revocation: '/v1/revoke',
    introspection: '/v1/introspect',
    par: '/v1/par',
  },
  idToken: ({ signedInAt }) => ({ ver: 1, amr: ['pwd'], idp: '00o0000000000000mock', auth_time: signedInAt }),
  accessToken: {
    alwaysJwt: true,
    claims: ({ clientId, user }, { aud = 'api://default', scope, sub }) => ({
      ver: 1,
      aud,
      cid: clientId,
      uid: user && sub,
      sub: user?.email ?? clientId,
      scp: String(scope ?? '').match(/\S+/g) ?? undefined,
      scope: undefined,
      client_id: undefined,
    }),
  },
}
