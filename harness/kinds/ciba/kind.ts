import { CIBA_GRANT } from '../../../mock-op/messages/client.ts'
import { rpRules } from '../../../suites/kit/rp/rules.ts'
import { problemWhen } from '../../files/schema-problems.ts'
import { defineKind } from '../kind.ts'
import { cibaKeys } from './keys.ts'

/** Those of the RP's rules that need no browser. */
const TAKES = [
  'id-token',
  'request/credentials',
  'token-response',
  'keys',
  'transport',
  'ciba',
  'fapi1/request/client-authentication',
  'fapi1/request/mtls',
  'fapi1/algorithms',
  'fapi1/leeway',
  'fapi2/id-token',
]

const NAMES_USER = /\{(email|sub|preferred_username)\}/

export const ciba = defineKind({
  name: 'ciba',
  noun: 'a CIBA client',
  ruleKind: rpRules.name,
  hasNoRedirect: true,
  keys: cibaKeys,
  problems: ({ client, start, request, outcome }) => [
    ...problemWhen(
      !client.client_secret && (client.token_endpoint_auth_method ?? 'none') === 'none',
      ['client'],
      'A CIBA client must authenticate. Set "client.client_secret" or "client.token_endpoint_auth_method".',
    ),
    ...problemWhen(
      client.backchannel_token_delivery_mode === 'ping' && !client.backchannel_client_notification_endpoint,
      ['client', 'backchannel_token_delivery_mode'],
      'The ping mode needs "client.backchannel_client_notification_endpoint".',
    ),
    ...(typeof request === 'function'
      ? problemWhen(
          typeof start !== 'function',
          ['request'],
          'A function for "request" needs one for "start", which sets the library up.',
        )
      : [
          ...problemWhen(
            request.click,
            ['request', 'click'],
            '"request.click" has no place in the target of a CIBA client.',
          ),
          ...problemWhen(
            !outcome,
            ['outcome'],
            '"outcome" is missing. Its "approved" is text that only a successful request gets.',
          ),
          ...problemWhen(
            !NAMES_USER.test(JSON.stringify(request)),
            ['request'],
            '"request" must hold {email}, {sub} or {preferred_username}. The hint is all that tells one case from another.',
          ),
        ]),
    ...problemWhen(
      outcome?.url && !outcome.refused,
      ['outcome'],
      '"outcome.url" needs "outcome.refused" beside it, since a request that is still pending is no refusal.',
    ),
  ],
  resolve({ client, start, request, outcome }) {
    const { backchannel_token_delivery_mode: mode = 'poll' } = client
    return {
      client: { grant_types: [CIBA_GRANT], ...client, response_types: [], backchannel_token_delivery_mode: mode },
      optIns: { ciba: mode },
      takes: TAKES,
      start,
      homeUrl: typeof request === 'function' ? 'http://library.invalid/' : request.url,
      fixedDriver: 'http',
      calibrate: async (site, settings) =>
        (await import('./testbed.ts')).calibrateCiba(site, { request, outcome }, settings),
    }
  },
})
