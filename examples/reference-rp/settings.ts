export type Json = Record<string, unknown>

export interface Settings {
  port: number
  issuer: string
  secondIssuer?: string
  /** Logins at the second provider come back to a path of their own. */
  hasTwoCallbacks?: boolean
  clientId: string
  clientSecret?: string
  /** What the client is registered for, by the standard names. */
  registration?: Json
  /** More parameters for the authorization request. With `null`, a usual one is left out. */
  request?: Record<string, string | null>
  trustedAudiences?: string[]
  requiredAmr?: string[]
  userinfo?: boolean
  userinfoAfterRefresh?: boolean
  resource?: string
  /** Calls that protected resource after each login. */
  callsResource?: boolean
  dpop?: boolean
  /** Takes the ID token beside the code as a detached signature, as FAPI 1.0 Advanced does. */
  requiresStateHash?: boolean
  requestByReference?: boolean
  /** Registers itself as it starts. */
  registers?: boolean
  /** It finds its providers through this federation, and its client ID is its entity ID. */
  trustAnchor?: string
  trustAnchorJwksFile?: string
  registersExplicitly?: boolean
  caFile?: string
  certFile?: string
  keyFile?: string
  /** For the API. */
  audience?: string
  scope?: string
  /** The one workload that may call the API. */
  subject?: string
  /** The API asks the OP about each token, and does not read it. */
  introspects?: boolean
}

export type Params = Record<string, string>

export function registered({ registration }: Settings, name: string): string | undefined {
  const value = registration?.[name]
  return typeof value === 'string' ? value : undefined
}

export const originOf = ({ port }: Pick<Settings, 'port'>): string => `http://127.0.0.1:${port}`
