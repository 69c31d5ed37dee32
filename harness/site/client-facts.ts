import type { OpEvent } from '../../mock-op/state/events.ts'
import type { RpFacts } from '../../suites/kit/rp/stage.ts'
import type { Site } from './site.ts'

function tlsOf({ issuer, tls }: Site['target']): RpFacts['tls'] {
  if (tls === false) return 'proxy'
  if (new URL(issuer).protocol !== 'https:') return 'none'
  return tls ? 'own' : 'local'
}

type OfBrowser = 'hasPages' | 'request' | 'isCrossSite' | 'runsScript' | 'actions'

/** What the OP has seen of a valid login, which began at that time. */
export function clientFacts({ op, rp, target }: Site, events: OpEvent[], began: number): Omit<RpFacts, OfBrowser> {
  const sent = events.flatMap((event) => event.sent)
  const fetches = (document: 'discovery' | 'jwks'): RpFacts['fetches']['jwks'] => {
    const last = op.sharedLog.since().findLast(({ endpoint }) => endpoint === document)
    if (!last) return 'never'
    return last.at >= began ? 'every-login' : 'once'
  }
  return {
    client: op.client,
    issuer: op.issuer,
    policy: target.policy,
    isPushed: events.some(({ endpoint }) => endpoint === 'par'),
    responseParams: Object.keys(sent.findLast(({ name }) => name === 'authorizationResponse')?.sent ?? {}),
    channels: [...new Set(sent.filter(({ name }) => name === 'idToken').map(({ channel }) => channel))],
    clientAuth: events.find(({ endpoint, status }) => endpoint === 'token' && status === 200)?.clientAuth,
    assertionAudience: events.find((event) => event.clientAssertion)?.clientAssertion?.aud,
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
    fetches: { discovery: fetches('discovery'), jwks: fetches('jwks') },
    restartable: rp.restartable,
  }
}
