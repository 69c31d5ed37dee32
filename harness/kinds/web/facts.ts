import type { OpEvent } from '../../../mock-op/state/events.ts'
import { ACTIONS, type RpFacts } from '../../../suites/kit/rp/stage.ts'
import { firstRedirectUri } from '../../config/target.ts'
import { siteOf } from '../../drivers/cookie-store.ts'
import { clientFacts } from '../../site/client-facts.ts'
import { namesIssuer } from './login-start.ts'
import type { WebSite } from './site.ts'

/** From the second valid login, by which time the RP's caches are as warm as they will be for the cases. */
export function factsOf(site: WebSite, events: OpEvent[], began: number): RpFacts {
  const { op, app, driver } = site
  const requests = events.filter(
    ({ endpoint, params, turnedAway }) => endpoint === 'authorization' && params.client_id && !turnedAway,
  )
  const request = (requests.findLast(({ params }) => params.prompt !== 'none') ?? requests.at(-1))?.params ?? {}
  return {
    ...clientFacts(site, events, began),
    hasPages: app.hasPages,
    isOneShot: app.isOneShot,
    request,
    isCrossSite: siteOf(new URL(request.redirect_uri ?? firstRedirectUri(op.client))) !== siteOf(new URL(op.issuer)),
    runsScript: driver.browser !== undefined,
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
