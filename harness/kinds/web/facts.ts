import type { OpEvent } from '../../../mock-op/state/events.ts'
import { ACTIONS, type RpFacts } from '../../../suites/kit/rp/stage.ts'
import { firstRedirectUri } from '../../config/target.ts'
import { siteOf } from '../../drivers/cookie-store.ts'
import { namesIssuer } from './login-start.ts'
import type { WebSite } from './site.ts'

function tlsOf({ issuer, tls }: WebSite['target']): RpFacts['tls'] {
  if (tls === false) return 'proxy'
  if (new URL(issuer).protocol !== 'https:') return 'none'
  return tls ? 'own' : 'local'
}

/** From the second valid login, by which time the RP's caches are as warm as they will be for the cases. */
export function factsOf({ op, rp, target, app, driver }: WebSite, events: OpEvent[], began: number): RpFacts {
  const sent = events.flatMap((event) => event.sent)
  const requests = events.filter(
    ({ endpoint, params, turnedAway }) => endpoint === 'authorization' && params.client_id && !turnedAway,
  )
  const request = (requests.findLast(({ params }) => params.prompt !== 'none') ?? requests.at(-1))?.params ?? {}
  const fetches = (document: 'discovery' | 'jwks'): RpFacts['fetches']['jwks'] => {
    const last = op.sharedLog.since().findLast(({ endpoint }) => endpoint === document)
    if (!last) return 'never'
    return last.at >= began ? 'every-login' : 'once'
  }
  return {
    hasPages: app.hasPages,
    isOneShot: app.isOneShot,
    client: op.client,
    issuer: op.issuer,
    policy: target.policy,
    request,
    isPushed: events.some(({ endpoint }) => endpoint === 'par'),
    responseParams: Object.keys(sent.findLast(({ name }) => name === 'authorizationResponse')?.sent ?? {}),
    channels: [...new Set(sent.filter(({ name }) => name === 'idToken').map(({ channel }) => channel))],
    clientAuth: events.find(({ endpoint, status }) => endpoint === 'token' && status === 200)?.clientAuth,
    redeemsInBrowser: events.some(({ endpoint, fromBrowser }) => endpoint === 'token' && fromBrowser),
    tls: tlsOf(target),
    getsRefreshToken: events.some(({ refreshTokens }) => refreshTokens?.issued),
    callsUserinfo: sent.some(({ name }) => name === 'userinfo'),
    userinfoTokenIn: events.find(({ endpoint }) => endpoint === 'userinfo')?.params.tokenIn,
    callsResource: events.some(({ endpoint }) => endpoint === 'resource'),
    usesDpop: events.some(({ boundBy }) => boundBy === 'dpop'),
    requestObject: events.find((event) => event.requestObject)?.requestObject,
    registration: op.sharedLog.since().findLast(({ endpoint }) => endpoint === 'registration'),
    features: op.features,
    isCrossSite: siteOf(new URL(request.redirect_uri ?? firstRedirectUri(op.client))) !== siteOf(new URL(op.issuer)),
    runsScript: driver.browser !== undefined,
    fetches: { discovery: fetches('discovery'), jwks: fetches('jwks') },
    restartable: rp.restartable,
    returningLogin: typeof app.login === 'object' && app.login.returnParam ? app.login.url : undefined,
    takesIssuer: namesIssuer(app.login),
    actions: ACTIONS.filter((action) => app[action]),
  }
}

export function describeFacts({ request, clientAuth, callsUserinfo }: RpFacts): string {
  const sends = ['state', 'nonce', 'code_challenge']
    .filter((name) => request[name])
    .map((name) => name.replace('code_challenge', 'PKCE'))
  return [
    `The RP uses response_type=${request.response_type}${request.response_mode ? ` with response_mode=${request.response_mode}` : ''}`,
    ...(clientAuth ? [clientAuth === 'none' ? 'is a public client' : `authenticates with ${clientAuth}`] : []),
    `sends ${sends.join(' + ') || 'no state, nonce or PKCE'}`,
    `and ${callsUserinfo ? 'calls' : 'does not call'} UserInfo.`,
  ].join(', ')
}
