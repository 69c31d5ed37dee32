import type { Lookalike } from './lookalike.ts'

export const cognito: Lookalike = {
  label: 'Cognito',
  issuer: 'http://localhost:9400/us-east-1_Gauntlet1',
  issuerShape: /^\/[a-z]{2}(-[a-z]+)+-\d_\w+$/,
  // All but the keys are on the pool's own domain, for which the root of the mock's host stands.
  paths: {
    authorization: '../oauth2/authorize',
    token: '../oauth2/token',
    userinfo: '../oauth2/userInfo',
    jwks: '/.well-known/jwks.json',
    endSession: '../logout',
    revocation: '../oauth2/revoke',
  },
  lacks: ['introspection'],
  logout: { path: '../logout', returnParam: 'logout_uri' },
  idToken: ({ user, signedInAt }) => ({
    token_use: 'id',
    'cognito:username': user?.preferred_username,
    auth_time: signedInAt,
  }),
  accessToken: {
    alwaysJwt: true,
    claims: ({ user, signedInAt }) => ({
      token_use: 'access',
      version: 2,
      username: user?.preferred_username,
      auth_time: signedInAt,
    }),
  },
  refreshes: () => true,
}
