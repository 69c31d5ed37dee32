import type { Fetch } from '../http/outbound.ts'
import type { ClientMetadata } from '../messages/client.ts'
import type { Claims, Fault, Params, Policy } from '../messages/messages.ts'
import type { EventLog, OpEvent } from '../state/events.ts'
import type { Login, Logins } from '../state/login.ts'
import type { Store } from '../state/store.ts'
import type { Drafts } from '../tokens/drafts.ts'
import type { KeyPair, KeyRing } from '../tokens/keys.ts'
import type { Features } from './features.ts'

/** What the endpoints of every tenant share. */
export interface Core {
  issuer: string
  client: ClientMetadata
  /** Registers the client, in place of the one before. */
  register(client: ClientMetadata): Promise<void>
  features: Features
  /** The port that asks for a client certificate. */
  mtlsPort?: number
  /** Pushed authorization requests that no browser has brought yet, by their request_uri. */
  pushed: Map<string, OpEvent>
  policy: Policy
  /** Added to every ID token and UserInfo response. */
  extraClaims: Claims
  keys: KeyRing
  publishedKeys: KeyPair[]
  drafts: Drafts
  store: Store
  logins: Logins
  fetch: Fetch
  /** Requests that belong to no login. */
  sharedLog: EventLog
  sharedFault: Fault
  /** Valid authorization responses come without the iss parameter of RFC 9207. */
  omitsIss?: boolean
  /** Distributed claims, by the access token that fetches them. */
  servedClaims: WeakMap<Login, Map<string, string>>
  /** For browsers that no test set up: picks the login for an authorization request, or a page to show first. */
  greet?(params: Params, url: string, bound?: Login): Login | string
}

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

/** Under this prefix every endpoint answers too. Discovery names it only when a case says so. */
export const MOVED_PATH = '/moved'

export const ROUTES = {
  authorization: '/authorize',
  token: '/token',
  userinfo: '/userinfo',
  jwks: '/jwks',
  par: '/par',
  introspection: '/introspect',
  revocation: '/revoke',
  registration: '/register',
  endSession: '/logout',
  checkSession: '/check-session',
  sessionStatus: '/gauntlet/session-status',
  frontChannelLogout: '/gauntlet/front-channel-logout',
  resource: '/gauntlet/resource',
  discovery: '/.well-known/openid-configuration',
  rogueJwks: '/gauntlet/rogue-jwks',
  rogueCertificate: '/gauntlet/rogue-certificate',
  claims: '/gauntlet/claims',
  forward: '/gauntlet/forward',
  bind: '/gauntlet/bind',
}
