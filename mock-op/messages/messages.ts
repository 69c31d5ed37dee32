import type { JWK } from 'jose'
import type { Authority } from '../federation/entities.ts'
import type { IssuanceSettings, IssuerHooks, IssuerMessages } from '../issuer/messages.ts'
import type { Persona } from '../state/personas.ts'
import type { KeyRing } from '../tokens/keys.ts'
import type { WalletFault, WalletMessages } from '../wallet/messages.ts'
import type { ClientMetadata } from './client.ts'
import type { Claims, JwtDraft, Params } from './jwt-draft.ts'

export type { Claims, JwtDraft, Params }

export interface AuthorizationResponse {
  redirectUri: string
  mode: 'query' | 'fragment' | 'form_post' | 'web_message'
  params: Params
  /** The parameters travel inside a JWT (JARM). */
  asJwt?: boolean
  /** The browser stays at the OP, and the RP never hears of this response. */
  withheld?: boolean
}

export interface HttpAnswer {
  status: number
  body: Claims | string
}

/** @internal The answer to a CIBA client whose user has not yet approved. */
export interface PollAnswer extends HttpAnswer {
  /** The first is 1. */
  poll: number
  retryAfter?: number
  /** The answer is kept back for so long. */
  heldSeconds?: number
}

/** How a client brings its access token to an API. */
export interface Presentation {
  scheme: 'Bearer' | 'DPoP'
  certificate?: 'own' | 'other'
  /** Leaves out the DPoP proof that the scheme calls for. */
  proof?: 'none'
}

/** Messages that belong to one login, or to one call of an API. */
interface LoginMessages {
  authorizationResponse: AuthorizationResponse
  idToken: JwtDraft
  tokenResponse: HttpAnswer
  refreshedIdToken: JwtDraft
  refreshResponse: HttpAnswer
  userinfo: Claims
  userinfoJwt: JwtDraft
  jarm: JwtDraft
  dpopChallenge: Params
  logoutToken: JwtDraft
  frontChannelLogout: Params
  postLogoutResponse: Params
  accessToken: JwtDraft
  dpopProof: JwtDraft
  presentation: Presentation
  /** @internal In a federation: what the OP says of itself. */
  opConfiguration: JwtDraft
  /** @internal What its superior says of it. */
  opStatement: JwtDraft
  /** @internal What the anchor says of the intermediate. */
  intermediateStatement: JwtDraft
  /** @internal */
  anchorConfiguration: JwtDraft
  /** @internal */
  registrationResponse: JwtDraft
  /** @internal In CIBA: the answer to an authentication request. */
  acknowledgement: HttpAnswer
  /** @internal */
  pollResponse: PollAnswer
  /** @internal */
  ping: Params
}

/** Messages that every login shares. */
export interface SharedMessages {
  discovery: Claims
  jwks: JWK[]
}

export type Messages = LoginMessages & SharedMessages
export type MessageName = keyof Messages | keyof WalletMessages | keyof IssuerMessages

/** `front` is by way of the browser, `back` is straight from the OP to the RP. */
export type Channel = 'front' | 'back'

export interface ApiPolicy {
  url: string
  method: string
  audience: string
  scope?: string
  typ: string
  binding?: 'dpop' | 'certificate'
  /** The audience of the API that calls this one for a user. */
  upstream?: string
  workload?: { platform: 'github-actions' | 'kubernetes'; subject: string }
}

/** What the user declared about their RP. */
export interface Policy {
  trustedAudiences?: string[] | 'any'
  clockTolerance?: number
  requiredAmr?: string[]
  /** Starts a login for the identifier that takes the place of `{identifier}`. */
  webfingerUrl?: string
  /** The one account that the RP admits. */
  user?: Partial<Persona>
  /** Access tokens are JWTs for this audience, unless the request names another. */
  audience?: string
  api?: ApiPolicy
}

export interface SharedContext {
  /** Seconds since the epoch. */
  now: number
  issuer: string
  client: ClientMetadata
  policy: Policy
  keys: KeyRing
  /** The URL of something that the mock OP serves. */
  url(path: string): string
  /** The issuer of another tenant of the mock OP, which has the same keys and client. */
  tenant(name: string): string
  /** @internal The provider of the config, whichever tenant is answering. */
  main: { issuer: string; authorizationEndpoint: string }
}

export interface LoginContext extends SharedContext {
  persona: Persona
  /** Somebody who is not logging in. */
  stranger: Persona
  /** The parameters of the RP's authorization request. */
  request: Params
  channel: Channel
  /** @internal What the case's steps have told its hooks. */
  notes: Params
  /** A working access token for this login. */
  accessToken(): Promise<string>
  /** Signs and encrypts a JWT that goes inside another message. */
  seal(draft: JwtDraft): Promise<string>
  /** The key that the client's messages are encrypted to under these algorithms. */
  encryptionFor(alg: string, enc: string): Promise<NonNullable<JwtDraft['encryption']>>
  /** Serves a JWT to whoever brings the returned access token. */
  serveClaims(jwt: string): { endpoint: string; access_token: string }
}

export type Hook<Message, Context = LoginContext> = (message: Message, context: Context) => Message | Promise<Message>

/** What the OP does differently: a small function for each message that it changes. */
export type Fault = { [Name in keyof LoginMessages]?: Hook<LoginMessages[Name]> } & {
  [Name in keyof SharedMessages]?: Hook<SharedMessages[Name], SharedContext>
} & WalletFault &
  IssuerHooks & {
    /** Choices that oidc-provider makes before there is a message to change. */
    settings?: {
      codeBits?: number
      accessTokenBits?: number
      tokenType?: string
      userinfoType?: string
      documentTypes?: Record<keyof SharedMessages, string>
      keepsRefreshToken?: boolean
      dpopNonce?: 'server' | 'resource'
      failsOnBackChannel?: boolean
      isJwksDown?: boolean
      /** The check_session_iframe holds a frame of another origin, which says that the session has changed. */
      hasOtherFrame?: boolean
      /** @internal The OP's superiors in a federation. By default the anchor. */
      superiors?: Authority[]
      /** @internal In CIBA, so many polls come before the user approves. By default none. */
      pendingPolls?: number
      /** @internal The case's own steps approve the request, and send any ping. */
      awaitsUser?: boolean
      /** @internal Of several credentials of a format, the wallet puts the defect in the first. By default in the last. */
      faultsFirst?: boolean
      /** @internal */
      issuance?: IssuanceSettings
    }
  }

export const isShared = (name: string): name is keyof SharedMessages => name === 'discovery' || name === 'jwks'

export const hooksOf = (fault: Fault): MessageName[] =>
  Object.keys(fault).filter((name): name is MessageName => name !== 'settings')

export const LOGOUT_EVENT = 'http://schemas.openid.net/event/backchannel-logout'
