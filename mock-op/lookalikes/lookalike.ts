import type { Claims, Params } from '../messages/messages.ts'
import type { Persona } from '../state/personas.ts'

export const ENDPOINTS = [
  'authorization',
  'token',
  'userinfo',
  'jwks',
  'endSession',
  'revocation',
  'introspection',
  'par',
] as const

export type EndpointName = (typeof ENDPOINTS)[number]

/** Each is under the issuer. One that begins with `../` is beside it. */
export type Paths = Partial<Record<EndpointName, string>>

/** Whom a message is for. A token for the client itself has no user. */
export interface Grantee {
  issuer: string
  clientId: string
  user?: Persona
  sid?: string
  /** In seconds since the epoch. */
  signedInAt?: number
  /** The parameters of the authorization request. */
  request: Params
}

/** What sets a real provider apart, as far as an app can tell. */
export interface Lookalike {
  label: string
  /** For a config that names none. */
  issuer: string
  /** Matches the path of such an issuer. */
  issuerShape?: RegExp
  paths: Paths
  /** Its discovery document does not name these. */
  lacks?: EndpointName[]
  /** A logout URL of its own, and the parameter that says where to go afterwards. */
  logout?: { path: string; returnParam: string }
  /** Pages that its SDK loads in a frame, each with the message that it waits for. */
  frames?: Record<string, string>
  /** The `iss` parameter of RFC 9207. */
  sendsIss?: boolean
  /** It takes `response_mode=web_message`. */
  postsMessages?: boolean
  /** A page may send cookies with its requests. */
  corsCredentials?: boolean
  callback?(grantee: Grantee): Params
  /** Gets the usual claims, and returns those to add. */
  idToken(grantee: Grantee, usual: Claims): Claims
  tokenResponse?(grantee: Grantee): Claims
  /** Without it, an access token is opaque, or as RFC 9068 has it. */
  accessToken?: {
    typ?: string
    /** Without it, a token that is for no API is opaque. */
    alwaysJwt?: boolean
    /** Gets the claims of RFC 9068, and returns those to add, change or remove. */
    claims(grantee: Grantee, usual: Claims): Claims
  }
  /** Whether a login gets a refresh token without the scope offline_access. */
  refreshes?(request: Params): boolean
  /** The claims of a refresh token that is a JWT. */
  refreshToken?(grantee: Grantee): Claims
}
