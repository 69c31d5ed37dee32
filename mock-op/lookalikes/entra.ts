import type { Claims } from '../messages/messages.ts'
import type { Grantee, Lookalike } from './lookalike.ts'
import { stableUuid } from './stable-ids.ts'

/** The tenant is the part of the issuer's path before v2.0. */
const directoryIds = ({ issuer, user, clientId }: Grantee): { tid: string; oid: string } => ({
  tid: /([^/]+)\/v2\.0\/?$/.exec(new URL(issuer).pathname)?.[1] ?? stableUuid(issuer),
  oid: stableUuid(user?.sub ?? clientId),
})

const common = (grantee: Grantee, { iat }: Claims): Claims => ({ ver: '2.0', nbf: iat, ...directoryIds(grantee) })

/** MSAL asks for it, and names the account by it. */
function clientInfo(grantee: Grantee): { client_info?: string } {
  const { oid: uid, tid: utid } = directoryIds(grantee)
  return grantee.request.client_info
    ? { client_info: Buffer.from(JSON.stringify({ uid, utid })).toString('base64url') }
    : {}
}

export const entra: Lookalike = {
  label: 'Entra ID',
  // MSAL takes no http.
  issuer: 'https://localhost:9400/11111111-2222-4333-8444-555555555555/v2.0',
  issuerShape: /\/[^/]+\/v2\.0$/,
  paths: {
    authorization: '../oauth2/v2.0/authorize',
    token: '../oauth2/v2.0/token',
    userinfo: '../oidc/userinfo',
    jwks: '../discovery/v2.0/keys',
    endSession: '../oauth2/v2.0/logout',
  },
  lacks: ['revocation', 'introspection'],
  callback: clientInfo,
  idToken: (grantee, usual) => ({ ...common(grantee, usual), sid: grantee.sid }),
  tokenResponse: (grantee) => ({ ext_expires_in: 3600, ...clientInfo(grantee) }),
  accessToken: {
    typ: 'JWT',
    alwaysJwt: true,
    claims(grantee, usual) {
      // A scope names its API, as api://orders/read does, and the token has the two apart.
      const scopes = String(usual.scope ?? '').match(/\S+/g) ?? []
      const ofApi = scopes.filter((scope) => scope.includes('/'))
      const names = (ofApi.length > 0 ? ofApi : scopes).map((scope) => scope.replace(/.*\//, ''))
      return {
        ...common(grantee, usual),
        aud: usual.aud ?? ofApi[0]?.replace(/^api:\/\/|\/[^/]*$/g, '') ?? 'https://graph.microsoft.com',
        azp: grantee.clientId,
        scp: (grantee.user && names.join(' ')) || undefined,
        scope: undefined,
        client_id: undefined,
      }
    },
  },
}
