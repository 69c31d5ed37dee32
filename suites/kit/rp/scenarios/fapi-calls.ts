import { FAPI_ALG_NAMES, FAPI_ALGS, type FapiProfile } from '../../../../mock-op/provider/features.ts'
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

export const algFlaw = (what: string, alg?: string, profile: FapiProfile = 'fapi2'): string | undefined =>
  alg === undefined || FAPI_ALGS[profile].includes(alg)
    ? undefined
    : `The alg of ${what} is ${alg}, not ${FAPI_ALG_NAMES[profile]}.`

/** The requests in which the client has to authenticate. */
export const authenticated = (visitor: Visitor): OpEvent[] => [
  ...eventsAt(visitor, 'par'),
  ...eventsAt(visitor, 'backchannel'),
  ...eventsAt(visitor, 'token'),
]

export function authenticationFlaw(visitor: Visitor): string | undefined {
  const weak = authenticated(visitor).find(
    ({ clientAuth = '' }) => !/^private_key_jwt$|tls_client_auth$/.test(clientAuth),
  )
  return weak && `The token_endpoint_auth_method is ${weak.clientAuth}.`
}

export function refusalFlaw(visitor: Visitor): string | undefined {
  const refused = firstRefusal(resourceCalls(visitor))
  return refused && `The call to the ${refused.endpoint} endpoint was refused with ${refused.error}.`
}

export const callsResource = need(
  ({ callsResource, callsUserinfo }) => callsResource || callsUserinfo,
  'Applies when the RP calls OIDC_RESOURCE or UserInfo in a login.',
)
