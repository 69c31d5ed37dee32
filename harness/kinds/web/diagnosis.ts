import { NO_RP_CONFIGURATION } from '../../../mock-op/federation/member.ts'
import type { ClientMetadata } from '../../../mock-op/messages/client.ts'
import type { OpEvent } from '../../../mock-op/state/events.ts'
import { shortened } from '../../../reports/plain-text.ts'
import { type Hop, placeOf, requestKey } from '../../drivers/driver.ts'
import { whyNotAuthenticated } from '../../site/client-problems.ts'
import {
  both,
  type Connection,
  connectionProblem,
  issuerMismatch,
  lastAtOp,
  logTail,
} from '../../site/connection-problems.ts'
import { federationStep } from '../../site/federation-problems.ts'
import { describeMissingPath } from '../../site/missing-paths.ts'
import type { Step } from './keys.ts'
import type { LoginPageState } from './readiness.ts'

/** What is known of a valid login that did not work. */
export interface FailedLogin extends Connection {
  client: ClientMetadata
  /** The names in the config's `claims`. */
  pinnedClaims: string[]
  /** The login's own events at the OP. */
  events: OpEvent[]
  hops: Hop[]
  isFederated?: boolean
  /** How the RP's process ended, if it has. */
  crash?: string
  /** What the page of `login` answered before the first login. */
  loginPage?: LoginPageState
  /** The steps that would fill in a form on the page where it ended. */
  unfilledForm?: Step[]
  /** How this kind of target starts a login, where that is not by `login`. */
  startAdvice?: string
  /** The page on which it ended, or what cut it short. */
  outcome: string
}

export const CODE_NOT_REDEEMED = 'the RP got its code and never redeemed it'

/** Says what was seen, and lists what could be behind it without picking one. */
function unexplained(login: FailedLogin, fact: string, possible: string): string {
  // A stand-in's own pages are under .invalid.
  const isApps = ({ origin }: URL): boolean => origin !== new URL(login.issuer).origin && !origin.endsWith('.invalid')
  const hop = login.hops.findLast(({ url }) => URL.canParse(url) && isApps(new URL(url)))
  const atApp = hop ? `${requestKey(hop)}, ${hop.error ?? `answered ${hop.status ?? 'nothing'}`}` : 'no request'
  return `${fact}\n${possible}\n${lastAtOp(login, login.events)}\nLast at the app: ${shortened(atApp, 300)}.`
}

function beforeAuthorization(login: FailedLogin): string {
  const { issuer, loginPage, hops, startAdvice } = login
  const last = hops.findLast(({ navigation }) => navigation)?.url ?? ''
  const isRequest = /[?&]client_id=/.test(last) && /[?&](response_type|request_uri|request)=/.test(last)
  if (isRequest && !last.startsWith(`${new URL(issuer).origin}/`))
    return `the RP sent the browser to another authorization endpoint, so this is an ${issuerMismatch(issuer, placeOf(last))}`
  const problem = connectionProblem(login)
  if (problem) return problem
  if (login.crash) return `${login.crash.replace('The', 'the')}\nIts last output is below.`
  if (loginPage?.asksForToken)
    return `${loginPage.url} asks for an access token, as an API does.\nAn API is scored with "kind: api", which \`init --kind api --url URL\` writes.`
  if (loginPage?.waitedMs)
    return (
      `${loginPage.url} still answered ${loginPage.status ?? 'nothing'} after ${Math.round(loginPage.waitedMs / 1000)} s.\n` +
      'If the app was still starting, raise "timeouts.start", or set "start.readyUrl" to a URL that answers only once it is up. If not, "login.url" is no login page, and an API takes "kind: api".'
    )
  const advice = startAdvice ?? '"login" must start a login, with "click" if that takes one.'
  return unexplained(login, 'the RP never reached the OP.', `${advice} The RP's issuer must be ${issuer}.`)
}

function atAuthorization({ client }: FailedLogin, { error = '', params }: OpEvent): string {
  if (error.startsWith('invalid_redirect_uri')) {
    const rows = both(['RP sent', params.redirect_uri ?? ''], ['registered', client.redirect_uris.join(', ')])
    return `redirect URI mismatch.${rows}\nPut the RP's in "client.redirect_uris". They must match to the letter.`
  }
  if (error.startsWith('invalid_client')) {
    return `client ID mismatch.${both(['RP sent', params.client_id ?? ''], ['registered', client.client_id])}\nMake the two the same.`
  }
  return `the OP refused the RP's request with ${error}.\nCorrect the request, or the metadata under "client".`
}

function afterTokens(login: FailedLogin): string {
  const { pinnedClaims, unfilledForm } = login
  const shared = pinnedClaims.find((claim) => claim === 'email' || claim === 'preferred_username')
  const possible = [
    unfilledForm &&
      `The login ended on a form. If it is for sign-up or terms, set "login.then" to ${JSON.stringify(unfilledForm)}.`,
    shared &&
      !pinnedClaims.includes('sub') &&
      `"claims" gives every user the same ${shared}, which an app with accounts may refuse from the second user on.`,
    'The RP may have refused the token, or admit only known accounts: name one in "user", or with `init --user email=ADDRESS --user sub=ID`. Or "signedIn" does not fit: with no text, selector or status, the page must show the user\'s name, email or sub.',
  ]
  return unexplained(
    login,
    'the RP got a valid ID token, and the page never reads as signed in.',
    possible.filter(Boolean).join('\n'),
  )
}

function stepAndCause(login: FailedLogin): [string, string] {
  const all = [...login.events, ...login.sharedEvents]
  const refused = (endpoint: string): OpEvent | undefined =>
    all.find(
      (event) => event.endpoint === endpoint && event.error && !/^(login_required|use_dpop_nonce)/.test(event.error),
    )
  const sent = login.events.flatMap((event) => event.sent)
  const badRequest = refused('authorization') ?? refused('par')
  const reachedOp =
    login.events.some(({ endpoint }) => endpoint === 'authorization') ||
    refused('par')?.error?.includes(NO_RP_CONFIGURATION) === false
  const inFederation = login.isFederated && !reachedOp && federationStep(login)
  if (inFederation) return inFederation
  const badRegistration = refused('registration')
  if (badRegistration) return ['the registration', `the OP refused it with ${badRegistration.error}.`]
  if (badRequest?.endpoint === 'par' && badRequest.error?.startsWith('invalid_client'))
    return ['the pushed authorization request', whyNotAuthenticated(login.client, badRequest)]
  if (badRequest) return ['the authorization request', atAuthorization(login, badRequest)]
  const response = sent.find(({ name }) => name === 'authorizationResponse')
  if (!response) return ['the start of the login', beforeAuthorization(login)]
  if (!sent.some(({ name }) => name === 'tokenResponse')) {
    const badGrant = refused('token')
    if (badGrant) return ['the token request', whyNotAuthenticated(login.client, badGrant)]
    const possible =
      'It must reach the issuer from where it runs. Its login cookie must come back, which takes the same host in "login" and the redirect URI, and SameSite=None for form_post.'
    if (response.sent.code)
      return ['the callback', connectionProblem(login) ?? unexplained(login, `${CODE_NOT_REDEEMED}.`, possible)]
  }
  const badUserinfo = refused('userinfo')
  if (badUserinfo) return ['the UserInfo request', `the OP refused it with ${badUserinfo.error}.`]
  if (!sent.some(({ name }) => name === 'idToken'))
    return ['the token response', 'the RP did not ask for the scope openid, so it got no ID token.\nAdd that scope.']
  // The login got this far, so a path that the OP lacks may have done no harm.
  const answered = login.sharedEvents.filter(({ status }) => status !== 404)
  return ['the signed-in check', connectionProblem({ ...login, sharedEvents: answered }) ?? afterTokens(login)]
}

/** Names the step at which a valid login failed, and the cause and the fix where the OP saw them. */
export function diagnose(login: FailedLogin): string {
  const [step, cause] = stepAndCause(login)
  const missing = describeMissingPath(login.issuer, login.sharedEvents)
  const causes = missing && missing !== cause ? `${missing}\nAlso: ${cause}` : cause
  return `A valid login failed at ${step}: ${causes}\nSeen: ${login.outcome}${logTail(login.rpLog)}`
}
