export const opUrl = (issuer: string, path: string): string => issuer.replace(/\/$/, '') + path

export const onPort = (url: string, port?: number): string => (port ? Object.assign(new URL(url), { port }).href : url)

/** The same host, port and path, with https. */
export function overTls(issuer: string): string {
  const { protocol, port } = new URL(issuer)
  return protocol === 'https:'
    ? issuer
    : issuer.replace(/^http(:\/\/[^/]*?)(?::80)?(?=\/|$)/i, `https$1${port ? '' : ':80'}`)
}

export const TENANTS_PATH = '/tenants'

/** The name of the one tenant whose issuer ends in a slash. */
export const SLASHED_TENANT = 'slashed'

export const tenantIssuer = (issuer: string, name: string): string =>
  `${new URL(issuer).origin}${TENANTS_PATH}/${name}${name === SLASHED_TENANT ? '/' : ''}`

/** For an RP with two providers. In a mix-up, this one is the attacker's. */
export const secondIssuer = (issuer: string): string => tenantIssuer(issuer, 'second')

/** Under this prefix every endpoint answers too. Discovery names it only when a case says so. */
export const MOVED_PATH = '/moved'

export const ROUTES = {
  authorization: '/authorize',
  token: '/token',
  userinfo: '/userinfo',
  jwks: '/jwks',
  par: '/par',
  backchannel: '/backchannel',
  introspection: '/introspect',
  revocation: '/revoke',
  registration: '/register',
  endSession: '/logout',
  checkSession: '/check-session',
  sessionStatus: '/gauntlet/session-status',
  frontChannelLogout: '/gauntlet/front-channel-logout',
  resource: '/gauntlet/resource',
  discovery: '/.well-known/openid-configuration',
  entityConfiguration: '/.well-known/openid-federation',
  explicitRegistration: '/federation-registration',
  rogueJwks: '/gauntlet/rogue-jwks',
  rogueCertificate: '/gauntlet/rogue-certificate',
  claims: '/gauntlet/claims',
  forward: '/gauntlet/forward',
  bind: '/gauntlet/bind',
}

export const onHost = (url: string, host?: string): string => (host ? url.replace(/(?<=:\/\/)[^/]*/, () => host) : url)
