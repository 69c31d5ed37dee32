import { ROUTES } from '../../mock-op/provider/urls.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'
import type { Action, RpFacts } from '../kit/rp/stage.ts'

/** What an RP did when nothing was wrong: in its logins, and at the OP after each action of the config. */
export interface Rehearsal {
  rp: RpFacts
  after: Partial<Record<Action, OpEvent[]>>
}

/** Something that the official suite asks of an RP, and no spec does. */
export interface Condition {
  /** For the docs. It completes "The RP". */
  asks: string
  /** For a report. */
  change: string
  isMet(rp: RpFacts, events: OpEvent[]): unknown
  /** The action whose events it is judged by. */
  action?: Action
}

export const redeems = ({ clientAuth }: RpFacts): boolean => clientAuth !== undefined

export const getsAccessToken = (rp: RpFacts): boolean => redeems(rp) || rp.responseParams.includes('access_token')

const first = (events: OpEvent[], wanted: OpEvent['endpoint']): OpEvent | undefined =>
  events.find(({ endpoint }) => endpoint === wanted)

export const basicSecret: Condition = {
  asks: 'authenticates with client_secret_basic',
  change: 'Authenticate with client_secret_basic: the plan takes no other method in any module.',
  isMet: (rp) => !redeems(rp) || rp.clientAuth === 'client_secret_basic',
}

export const noTokenInQuery: Condition = {
  asks: 'never puts the access token in a query',
  change: 'Send the access token in the Authorization header: the official suite refuses one in the query.',
  isMet: ({ userinfoTokenIn }) => userinfoTokenIn !== 'query',
}

export const notPushed: Condition = {
  asks: 'does not push its request',
  change: 'Send the authorization request through the browser: this plan has no endpoint for pushed requests.',
  isMet: ({ isPushed }) => !isPushed,
}

export const basicsBesideObject: Condition = {
  asks: 'repeats client_id, response_type and scope beside any request object',
  change: 'Repeat client_id, response_type and scope in the URL, beside the request object.',
  isMet: ({ requestObject }) =>
    !requestObject || ['client_id', 'response_type', 'scope'].every((name) => requestObject.beside.includes(name)),
}

export const noSubInObject: Condition = {
  asks: 'has no sub in any request object',
  change: 'Leave sub out of the request object.',
  isMet: ({ requestObject }) => !requestObject?.inside.includes('sub'),
}

export const sendsNonce: Condition = {
  asks: 'sends a nonce',
  change: 'Send a nonce, also with JARM.',
  isMet: ({ request }) => request.nonce,
}

export const sendsObject: Condition = {
  asks: 'sends a request object',
  change: 'Send a signed request object, also in a pushed request.',
  isMet: ({ requestObject }) => requestObject,
}

export const basicsInUrl: Condition = {
  ...basicsBesideObject,
  asks: 'repeats client_id, response_type and scope beside a request object that it does not push',
  isMet: (rp, events) => rp.isPushed || basicsBesideObject.isMet(rp, events),
}

export const httpsEntityId: Condition = {
  asks: 'has an https entity ID',
  change: 'Give the RP an entity ID with https, and serve its entity configuration there.',
  isMet: ({ client }) => client.client_id.startsWith('https:'),
}

const audiences = ({ assertionAudience }: RpFacts): string[] => [assertionAudience].flat().map(String)

export const assertsToTokenEndpoint: Condition = {
  asks: 'has the token endpoint in the aud of its client assertion',
  change: "Put the token endpoint in the aud of the client assertion: the plan does not take the OP's entity ID alone.",
  isMet: (rp) => rp.isPushed || audiences(rp).some((aud) => aud.endsWith('/token')),
}

export const assertsToBackchannel: Condition = {
  asks: 'addresses a client assertion for the backchannel endpoint to the issuer as a string, or to that endpoint',
  change: 'At the backchannel endpoint, give the client assertion the issuer as a string for its aud.',
  isMet: (rp) =>
    rp.assertionAudience === undefined ||
    rp.assertionAudience === rp.issuer ||
    audiences(rp).some((aud) => aud.endsWith(ROUTES.backchannel)),
}

export const usesItsToken: Condition = {
  asks: 'calls the protected resource or UserInfo',
  change: 'Call OIDC_RESOURCE or UserInfo with the access token: the module never ends without that call.',
  isMet: ({ callsResource, callsUserinfo }) => callsResource || callsUserinfo,
}

export const endsAtUserinfo: Condition = {
  asks: 'calls UserInfo, or with no access token fetches the JWKS',
  change: 'Call UserInfo after the login, or with no access token fetch the JWKS: the module never ends without that.',
  isMet: (rp) => (getsAccessToken(rp) ? rp.callsUserinfo : !rp.restartable || rp.fetches.jwks !== 'never'),
}

export const endsAtResource: Condition = {
  asks: 'calls the protected resource',
  change: 'Call OIDC_RESOURCE with the access token after the login: the module never ends without that call.',
  isMet: ({ callsResource }) => callsResource,
}

export const asksForClaims: Condition = {
  asks: 'asks for profile, email, phone or address',
  change: 'Ask for one of the scopes profile, email, phone and address beside openid.',
  isMet: ({ request }) => request.scope?.split(' ').some((scope) => /^(profile|email|phone|address)$/.test(scope)),
}

export const userinfoAfterRefresh: Condition = {
  asks: 'calls UserInfo after the refresh',
  change: 'Call UserInfo after a refresh: the module never ends without that.',
  action: 'refresh',
  isMet: (_rp, events) => {
    const { at = Number.POSITIVE_INFINITY } = first(events, 'refresh') ?? {}
    return events.some((event) => event.endpoint === 'userinfo' && event.at > at)
  },
}

export const asksToReturn: Condition = {
  asks: 'sends a post_logout_redirect_uri',
  change: 'Register a post_logout_redirect_uri, and send it in the logout request.',
  action: 'logout',
  isMet: (_rp, events) => first(events, 'end-session')?.params.post_logout_redirect_uri,
}

export const hasLogoutChannel: Condition = {
  asks: 'registers a front-channel or a back-channel logout URI',
  change: 'Register a frontchannel_logout_uri or a backchannel_logout_uri.',
  isMet: ({ client }) => client.frontchannel_logout_uri ?? client.backchannel_logout_uri,
}

export const answers200: Condition = {
  asks: "answers 200 to the logout token that follows the user's own logout",
  change:
    "Answer 200 to a valid logout token, also when the user's own logout has ended the session: 204 fails the module.",
  action: 'logout',
  isMet: (_rp, events) => first(events, 'logout-token')?.status === 200,
}

export function hasPolledSinceLogout(events: OpEvent[]): boolean {
  const { at = Number.POSITIVE_INFINITY } = first(events, 'end-session') ?? {}
  return events.some((event) => event.endpoint === 'session-check' && event.at > at)
}

export const pollsAfterLogout: Condition = {
  asks: 'polls the check_session_iframe once more after its logout',
  change: 'Poll the check_session_iframe from the page after the logout too: the module never ends without that.',
  action: 'logout',
  isMet: (_rp, events) => hasPolledSinceLogout(events),
}

/** What the RP must change. One that lacks the action is told so by the module's cases. */
export function changesFor(conditions: Condition[], { rp, after }: Rehearsal): string[] {
  return conditions
    .filter(({ action }) => !action || rp.actions.includes(action))
    .flatMap(({ action, isMet, change }) => {
      const events = action ? after[action] : []
      if (!events)
        return `A valid ${action} did not work, so nothing shows what follows it. Check "${action}" in the config.`
      return isMet(rp, events) ? [] : change
    })
}
