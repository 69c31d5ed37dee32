/** PEM files for the RP. */
export interface TlsFiles {
  /** The CA of the issuer's certificate, and of the client's. */
  caFile?: string
  /** The same with the public roots, for settings that replace the system's list. */
  bundleFile?: string
  /** A certificate for mutual TLS, and its key. */
  certFile?: string
  keyFile?: string
}

/** What a started RP is told. */
export interface Credentials extends TlsFiles {
  issuer: string
  clientId: string
  clientSecret?: string
  /** A protected resource of the mock OP's, for the RP to call with its access token. */
  resource: string
  /** That of an API, or of the API that an app's access tokens are for. */
  audience?: string
  /** For an app with two providers. It has the same client at both. */
  secondIssuer?: string
  /** In a federation: the entity ID of its anchor, and a file with the anchor's keys. */
  trustAnchor?: string
  trustAnchorJwksFile?: string
  /** For a verifier or a wallet: the root of the credentials' certificates, in PEM. The JWKS file has the issuer's key. */
  trustAnchorFile?: string
  /** For a native app: an empty folder, for one login. */
  loginDir?: string
}

export type Anchor = Pick<Credentials, 'trustAnchor' | 'trustAnchorJwksFile' | 'trustAnchorFile'>

export type StartFunction = (credentials: Credentials) => Promise<() => unknown>

const VARIABLES: Record<keyof Credentials, string[]> = {
  issuer: ['OIDC_ISSUER'],
  clientId: ['OIDC_CLIENT_ID'],
  clientSecret: ['OIDC_CLIENT_SECRET'],
  resource: ['OIDC_RESOURCE'],
  audience: ['OIDC_AUDIENCE'],
  secondIssuer: ['OIDC_SECOND_ISSUER'],
  trustAnchor: ['OIDC_TRUST_ANCHOR'],
  trustAnchorJwksFile: ['OIDC_TRUST_ANCHOR_JWKS_FILE'],
  trustAnchorFile: ['OIDC_TRUST_ANCHOR_FILE'],
  loginDir: ['OIDC_LOGIN_DIR'],
  caFile: ['OIDC_CA_FILE', 'NODE_EXTRA_CA_CERTS'],
  bundleFile: ['SSL_CERT_FILE', 'REQUESTS_CA_BUNDLE', 'CURL_CA_BUNDLE'],
  certFile: ['OIDC_CERT_FILE'],
  keyFile: ['OIDC_KEY_FILE'],
}

/** `start.env` may refer to these. */
export const HANDED_VARIABLES = Object.values(VARIABLES).flat()

/** One of ours that has no value is unset, so that none is inherited. The usual CA variables are left as they are. */
export function asVariables(credentials: Credentials): NodeJS.ProcessEnv {
  const values: Partial<Record<string, string>> = { ...credentials }
  const pairs = Object.entries(VARIABLES).flatMap(([key, names]) => names.map((name) => [name, values[key]] as const))
  return Object.fromEntries(pairs.filter(([name, value]) => value !== undefined || name.startsWith('OIDC_')))
}
