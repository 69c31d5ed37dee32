import type { Channel, Fault, Params, Policy } from '../../../mock-op/messages/messages.ts'
import type { MockOp } from '../../../mock-op/mock-op.ts'
import type { Features } from '../../../mock-op/provider/features.ts'
import type { OpEvent } from '../../../mock-op/state/events.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import type { Persona } from '../../../mock-op/state/personas.ts'
import type { CommonFacts } from '../needs.ts'
import { accepted, type Observation, type Outcome, rejected } from '../outcome.ts'

/** What the RP is registered for, and what it did in calibration. Applicability comes from here alone. */
export interface RpFacts extends CommonFacts {
  /** A web app has, and a library has not. */
  hasPages: boolean
  /** Each login has a process of its own, which can keep nothing in memory for the next. */
  isOneShot?: boolean
  issuer: string
  policy: Policy
  /** The parameters of its authorization request. */
  request: Params
  /** It sends the request ahead, by PAR. */
  isPushed: boolean
  /** Two logins had the same state, which then carries data and guards nothing. */
  hasFixedState?: boolean
  /** The names of the parameters in the response to it. */
  responseParams: string[]
  /** The ways by which it gets an ID token. */
  channels: Channel[]
  /** How it authenticates at the token endpoint. Absent when it never goes there. */
  clientAuth?: string
  /** The aud of its first client assertion in a login. */
  assertionAudience?: unknown
  /** Its script goes there, so the browser checks the OP's certificate. */
  redeemsInBrowser: boolean
  /** Whose certificate the issuer has: the local CA's, the user's own, or that of a proxy in front of the OP. */
  tls: 'none' | 'local' | 'own' | 'proxy'
  getsRefreshToken?: boolean
  callsUserinfo: boolean
  userinfoTokenIn?: string
  /** It calls the mock OP's protected resource. */
  callsResource: boolean
  usesDpop: boolean
  requestObject?: OpEvent['requestObject']
  /** Its request to the registration endpoint. */
  registration?: OpEvent
  features: Features
  /** Its callback and the OP are different sites, so that SameSite matters. */
  isCrossSite: boolean
  /** The driver is a browser. */
  runsScript: boolean
  /** The URL that starts a login, where the config names its parameter for the page to return to. */
  returningLogin?: string
  /** How long a CIBA request took that needed a second poll, where the client takes a short interval. */
  secondPollMs?: number
  /** Its CIBA request asks for one sub, and so it may refuse a token for any other. */
  namesSub?: boolean
  /** A login can be started at any issuer, with no restart. */
  takesIssuer?: boolean
  /** Of its logins at the second provider. */
  secondRedirectUri?: string
  /** What the config says how to make it do. */
  actions: Action[]
}

export const ACTIONS = ['refresh', 'logout'] as const
export type Action = (typeof ACTIONS)[number]

export interface Cookie {
  name: string
  /** It has an expiry, and so outlives the browser. */
  persistent: boolean
  httpOnly: boolean
  secure: boolean
}

export interface Session {
  signedIn: boolean
  /** The RP took the login as far as its sign-up form or its terms, and no session came of that. */
  isOnlyForm?: boolean
  /** The text of the page that shows who is signed in. */
  text: string
  /** What the RP did, in a sentence. */
  summary: string
}

/** One person in one browser context. A method throws when the RP crashes, hangs or gives no clear reading. */
export interface Visitor {
  readonly login: Login
  /** With `returnTo`, the login is asked to end there, by the config's `login.returnParam`. */
  signIn(returnTo?: string): Promise<void>
  /** At another issuer than the config's. */
  signInAt(issuer: string): Promise<void>
  perform(action: Action): Promise<void>
  open(url: string): Promise<void>
  /** Waits until the open page has finished whatever it is doing. */
  rest(): Promise<void>
  session(): Promise<Session>
  /** Whether the page that is open holds an element that matches the CSS selector. */
  has(selector: string): Promise<boolean>
  /** The RP's cookies. */
  cookies(): Promise<Cookie[]>
  /** The URLs that the browser has asked for, and that of its page. */
  readonly urls: string[]
  /** What whoever has the browser can read in it now. */
  contents(): Promise<{ html: string; cookies: { value: string; httpOnly: boolean }[] }>
  /** Makes the cookies that have no SameSite as strict as they are after two minutes. */
  ageCookies(): Promise<void>
  /** Gives the browser context back early. */
  leave(): Promise<void>
}

/** What a scenario has to work with. The harness proves delivery and runs the control for every scenario alike. */
export interface Stage {
  readonly rp: RpFacts
  readonly op: MockOp
  readonly fault: Fault
  /** The user opted in to long waits. */
  readonly slow: boolean
  visitor(fault?: Fault, persona?: Persona): Promise<Visitor>
  /** Notes the visitor's cookies as they are now. The function that it returns brings another browser that has them. */
  copyCookies(visitor: Visitor): Promise<() => Promise<Visitor>>
  /** For a last visitor with no session: the session that the one of the try before has got since, if any. */
  lateSession(): Promise<Session | undefined>
  /** The requests that belong to no login, since the case began. */
  sharedEvents(): OpEvent[]
  /** Turns on the fault's discovery and JWKS hooks. For exclusive cases only. */
  share(fault: Fault): void
  /** Restarts the RP, where the harness started it. False when it does not come up. For exclusive cases only. */
  restart(options?: { issuer?: string }): Promise<boolean>
  /**
   * Shares the fault and restarts the RP, unless it runs under those very hooks and in good order. For exclusive cases
   * that begin with a valid login of their own.
   */
  startUnder(fault: Fault): Promise<boolean>
  /**
   * Runs `use` in a trial of TLS, with the RP on https, restarted if need be. Nothing when it does not come up that
   * way. `start` is the same object for tries that share the RP's start and the trial. For exclusive cases only.
   */
  overTls<T>(options: { needsLocalCa: boolean }, use: (start: object) => Promise<T>): Promise<T | undefined>
  wait(ms: number): Promise<void>
}

export type Scenario = (stage: Stage) => Promise<Observation>

export const bySession = ({ signedIn, summary }: Session): Outcome => (signedIn ? accepted : rejected)(summary)

export const eventsAt = ({ login }: Visitor, endpoint: OpEvent['endpoint']): OpEvent[] =>
  login.log.since().filter((event) => event.endpoint === endpoint)
