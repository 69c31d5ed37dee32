import type { ClientMetadata } from '../../../mock-op/messages/client.ts'
import type { Policy } from '../../../mock-op/messages/messages.ts'
import { featuresOf } from '../../../mock-op/provider/features.ts'
import type { RpFacts } from './stage.ts'

/** With no RP to calibrate: the facts of one that does all that its registration allows. */
export const assumedFacts = (client: ClientMetadata, policy: Policy = {}): RpFacts => ({
  hasPages: true,
  client,
  issuer: 'https://op.example.com',
  policy,
  isPushed: false,
  request: {
    scope: 'openid profile email',
    state: 'af0ifj',
    nonce: 'n-0S6Wz',
    acr_values: 'urn:example:mfa',
    max_age: '600',
    prompt: 'login',
  },
  responseParams: ['code', 'state', 'iss', 'id_token', 'access_token'],
  channels: ['front', 'back'],
  clientAuth: client.token_endpoint_auth_method ?? (client.client_secret ? 'client_secret_basic' : 'none'),
  redeemsInBrowser: false,
  tls: 'none',
  callsUserinfo: true,
  callsResource: false,
  usesDpop: false,
  features: featuresOf(client, {}),
  isCrossSite: true,
  runsScript: true,
  fetches: { discovery: 'once', jwks: 'once' },
  restartable: true,
  actions: ['refresh', 'logout'],
})
