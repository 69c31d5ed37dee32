import type { Lookalike } from './lookalike.ts'

const OIDC = '/protocol/openid-connect'

export const keycloak: Lookalike = {
  label: 'Keycloak',
  issuer: 'http://localhost:9400/realms/gauntlet',
  issuerShape: /\/realms\/[^/]+$/,
  paths: {
    authorization: `${OIDC}/auth`,
    token: `${OIDC}/token`,
    userinfo: `${OIDC}/userinfo`,
    jwks: `${OIDC}/certs`,
    endSession: `${OIDC}/logout`,
    revocation: `${OIDC}/revoke`,
    introspection: `${OIDC}/token/introspect`,
    par: `${OIDC}/ext/par/request`,
  },
  // The answer of a browser that blocks third-party cookies. keycloak-js then does without its session frame.
  frames: { [`${OIDC}/3p-cookies/step1.html`]: 'unsupported' },
  sendsIss: true,
  corsCredentials: true,
  callback: ({ sid }) => ({ session_state: sid }),
  idToken: ({ clientId, sid }) => ({ typ: 'ID', azp: clientId, sid }),
  tokenResponse: ({ sid }) => ({ refresh_expires_in: 1800, 'not-before-policy': 0, session_state: sid }),
  accessToken: {
    typ: 'JWT',
    alwaysJwt: true,
    claims: ({ clientId, sid, user }, { aud = 'account' }) => ({
      aud,
      typ: 'Bearer',
      azp: clientId,
      client_id: undefined,
      sid,
      realm_access: { roles: ['offline_access'] },
      resource_access: { account: { roles: ['view-profile'] } },
      preferred_username: user?.preferred_username,
    }),
  },
  refreshes: () => true,
  // keycloak-js decodes it.
  refreshToken: ({ issuer, clientId, user, sid }) => ({
    aud: issuer,
    sub: user?.sub,
    typ: 'Refresh',
    azp: clientId,
    sid,
  }),
}
