import type { ClientMetadata } from '../../../mock-op/messages/client.ts'
import { opUrl, ROUTES } from '../../../mock-op/provider/urls.ts'
import type { OpEvent } from '../../../mock-op/state/events.ts'
import { type Hop, placeOf } from '../../drivers/driver.ts'
import { both, type Connection, connectionProblem, issuerMismatch, logTail } from '../../site/connection-problems.ts'

/** What is known of a valid login that did not work. */
export interface FailedLogin extends Connection {
  client: ClientMetadata
  /** The names in the config's `claims`. */
  pinnedClaims: string[]
  /** The login's own events at the OP. */
  events: OpEvent[]
  hops: Hop[]
  /** The page on which it ended, or what cut it short. */
  outcome: string
}

export const CODE_NOT_REDEEMED = 'the RP got its code and never redeemed it'

function beforeAuthorization(login: FailedLogin): string {
  const elsewhere = login.hops.find(({ url }) => /[?&]client_id=/.test(url))
  if (elsewhere && !elsewhere.url.startsWith(opUrl(login.issuer, ROUTES.authorization))) {
    const sentTo = placeOf(elsewhere.url)
    return `the RP sent the browser to another authorization endpoint, so this is an ${issuerMismatch(login.issuer, sentTo)}`
  }
  return (
    connectionProblem(login) ??
    `the RP never reached the OP.\nCheck "login": it must start a login, with "click" if that takes one. And check that the RP's issuer is ${login.issuer}.`
  )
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

function atToken({ client }: FailedLogin, { error = '', clientAuth }: OpEvent): string {
  if (error.includes('invalid secret'))
    return 'wrong client secret.\nGive the RP the value of "client.client_secret", or the other way round.'
  if (/certificate/.test(error))
    return `${error}.\nThe RP must use the mtls_endpoint_aliases, with the files that OIDC_CERT_FILE and OIDC_KEY_FILE name.`
  if (clientAuth === 'none' && client.client_secret) {
    return 'the RP sent no client secret.\nGive it the secret, or remove "client.client_secret" to register a public client.'
  }
  if (clientAuth !== 'none' && !client.client_secret && !client.token_endpoint_auth_method) {
    return `the RP authenticated with ${clientAuth}, and the client is registered as public.\nSet "client.client_secret".`
  }
  return `the OP refused the RP's request with ${error}.\nCorrect the request, or the metadata under "client".`
}

function sharedName({ pinnedClaims }: FailedLogin): string {
  const name = pinnedClaims.find((claim) => claim === 'email' || claim === 'preferred_username')
  return name && !pinnedClaims.includes('sub')
    ? `\n"claims" gives every user the same ${name}, which an app with accounts may refuse from the second user on.`
    : ''
}

function stepAndCause(login: FailedLogin): [string, string] {
  const all = [...login.events, ...login.sharedEvents]
  const refused = (endpoint: string): OpEvent | undefined =>
    all.find(
      (event) => event.endpoint === endpoint && event.error && !/^(login_required|use_dpop_nonce)/.test(event.error),
    )
  const sent = login.events.flatMap((event) => event.sent)
  const badRequest = refused('authorization') ?? refused('par')
  const badRegistration = refused('registration')
  if (badRegistration) return ['the registration', `the OP refused it with ${badRegistration.error}.`]
  if (badRequest?.endpoint === 'par' && badRequest.error?.startsWith('invalid_client'))
    return ['the pushed authorization request', atToken(login, badRequest)]
  if (badRequest) return ['the authorization request', atAuthorization(login, badRequest)]
  const response = sent.find(({ name }) => name === 'authorizationResponse')
  if (!response) return ['the start of the login', beforeAuthorization(login)]
  if (!sent.some(({ name }) => name === 'tokenResponse')) {
    const badGrant = refused('token')
    if (badGrant) return ['the token request', atToken(login, badGrant)]
    if (response.sent.code) {
      const hint =
        'Check that the RP can reach the issuer from where it runs, and that its login cookie comes back: the same host in "login" and the redirect URI, and SameSite=None for form_post.'
      return ['the callback', connectionProblem(login) ?? `${CODE_NOT_REDEEMED}.\n${hint}`]
    }
  }
  return [
    'the signed-in check',
    connectionProblem(login) ??
      `the RP got a valid ID token, and the page never reads as signed in.\nEither the RP refused the token, or "signedIn" does not fit the page. With no text, selector or status, the page must show the user's name, email or sub.${sharedName(login)}`,
  ]
}

/** Names the step at which a valid login failed, the cause and the fix. */
export function diagnose(login: FailedLogin): string {
  const [step, cause] = stepAndCause(login)
  return `A valid login failed at ${step}: ${cause}\nSeen: ${login.outcome}${logTail(login.rpLog)}`
}
