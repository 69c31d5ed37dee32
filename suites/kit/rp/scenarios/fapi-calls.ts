import { FAPI_ALGS } from '../../../../mock-op/provider/features.ts'
import type { OpEvent } from '../../../../mock-op/state/events.ts'
import { need } from '../needs.ts'
import { eventsAt, type Visitor } from '../stage.ts'

export const resourceCalls = (visitor: Visitor): OpEvent[] => [
  ...eventsAt(visitor, 'resource'),
  ...eventsAt(visitor, 'userinfo'),
]

/** A challenge for a nonce is no refusal. */
export const firstRefusal = (events: OpEvent[]): OpEvent | undefined =>
  events.find(({ error }) => error && !error.startsWith('use_dpop_nonce'))

export const algFlaw = (what: string, alg?: string): string | undefined =>
  alg === undefined || FAPI_ALGS.includes(alg) ? undefined : `The alg of ${what} is ${alg}, not PS256, ES256 or EdDSA.`

export const callsResource = need(
  ({ callsResource, callsUserinfo }) => callsResource || callsUserinfo,
  'Applies when the RP calls OIDC_RESOURCE or UserInfo in a login.',
)
