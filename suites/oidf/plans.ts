import { ciba, need, registering } from '../kit/rp/needs.ts'
import type { Need } from '../kit/rp/rules.ts'
import type { RpFacts } from '../kit/rp/stage.ts'
import {
  asksToReturn,
  assertsToBackchannel,
  assertsToTokenEndpoint,
  basicSecret,
  basicsBesideObject,
  basicsInUrl,
  type Condition,
  httpsEntityId,
  noSubInObject,
  noTokenInQuery,
  notPushed,
  sendsNonce,
  sendsObject,
} from './conditions.ts'
import { VCI_PLANS } from './vci-plans.ts'

/** A plan of the OpenID Foundation's suite, by what it asks in every module that has a login. */
export interface OidfPlan {
  /** The set-up that it is for. */
  needs: Need[]
  conditions: Condition[]
  /** Those that apply to the RP must pass. */
  cases: string[]
  profile?: 'fapi1' | 'fapi2' | 'haip'
}

export const usesJarm = ({ request }: RpFacts): unknown => request.response_mode?.endsWith('jwt')

const flow = (holds: (type: string) => boolean, name: string): Need[] => [
  need(({ request }) => holds(request.response_type ?? ''), `The plan is for an RP that uses ${name}.`),
  need(
    ({ request }) => request.response_mode !== 'form_post',
    'The plan answers in the URL. With response_mode=form_post, use --plan form-post.',
  ),
]

export const formPost = need(
  ({ request }) => request.response_mode === 'form_post',
  'The plan is for an RP that sends response_mode=form_post.',
)

const REQUESTS = ['request/token/redirect-uri', 'request/token/one-way', 'request/pkce/unique']

const openid = (needs: Need[] = [], ...conditions: Condition[]): OidfPlan => ({
  needs,
  conditions: [noTokenInQuery, notPushed, basicsBesideObject, ...conditions],
  // Its usual JWKS has keys of four kinds, one of them on secp256k1, and no alg for any.
  cases: [
    ...REQUESTS,
    'request/credentials/basic-encoding',
    'keys/selection/unknown-curve',
    'keys/selection/mixed-no-alg',
  ],
})

function logout(): OidfPlan {
  const plan = openid([], asksToReturn)
  return { ...plan, cases: [...plan.cases, 'logout/rp-initiated/request'] }
}

const fapi = (...needs: Need[]): OidfPlan => ({
  needs,
  profile: 'fapi2',
  conditions: [noSubInObject],
  // Its JWKS has keys for other algorithms under the kid of the one that signs.
  cases: [
    ...REQUESTS,
    'fapi2/request/private-key-jwt',
    'fapi2/request/mtls',
    'keys/ambiguous/shared-kid',
    'keys/ambiguous/shared-kid-last',
  ],
})

const VERIFIER_REQUESTS = [
  ...['nonce', 'client-id', 'object-type', 'parameters'].map((name) => `vp/request/${name}`),
  'vp/response/answer',
]

const HAIP_REQUESTS = [
  ...['signed-by-reference', 'x509-hash', 'certificate-chain', 'encrypted', 'redirect'].map(
    (name) => `haip/request/${name}`,
  ),
  'vp/encryption/both-ciphers',
  'vp/encryption/fresh-key',
]

export const PLANS = {
  basic: openid(
    flow((type) => type === 'code', 'response_type=code'),
    basicSecret,
  ),
  implicit: openid(flow((type) => !type.includes('code'), 'the implicit flow')),
  hybrid: openid(
    flow((type) => type.startsWith('code '), 'the hybrid flow'),
    basicSecret,
  ),
  'form-post': openid([formPost], basicSecret),
  config: openid([need(({ request }) => request.response_type === 'code', 'The plan is for response_type=code.')]),
  dynamic: openid([
    need(({ features }) => features.dynamicRegistration, 'The plan needs dynamicRegistration: true in the config.'),
    need(({ request }) => request.response_type === 'code', 'The plan is for response_type=code.'),
  ]),
  '3rd-party-init': openid(),
  refresh: openid(),
  'rp-logout': logout(),
  frontchannel: logout(),
  backchannel: logout(),
  session: logout(),
  fapi2: fapi(),
  'fapi2-security': fapi(
    need(
      (rp) => !usesJarm(rp) && !rp.requestObject,
      'The plan is for an RP with neither JARM nor a request object. With those, use --plan fapi2.',
    ),
  ),
  fapi1: {
    needs: [need(({ features }) => !features.ciba, 'The plan is for logins through a browser. Use --plan fapi-ciba.')],
    profile: 'fapi1',
    conditions: [noSubInObject, sendsNonce],
    cases: [
      ...REQUESTS,
      ...[
        'signed-object',
        'object-claims',
        'duplicates',
        'par-pkce',
        'response-type',
        'client-authentication',
        'mtls',
      ].map((name) => `fapi1/request/${name}`),
    ],
  },
  'fapi-ciba': {
    needs: [ciba],
    profile: 'fapi1',
    conditions: [noSubInObject, assertsToBackchannel],
    // Its acknowledgement has no interval, and its first two polls are pending.
    cases: [
      'ciba/request/one-hint',
      'ciba/request/never-unsigned',
      'ciba/request/signed',
      'ciba/polling/default-interval',
      'ciba/ping/valid',
      'fapi1/request/client-authentication',
      'fapi1/request/mtls',
    ],
  },
  federation: {
    profile: undefined,
    needs: [registering('automatic')],
    conditions: [httpsEntityId, sendsObject, basicsInUrl, assertsToTokenEndpoint],
    cases: ['request/token/redirect-uri', 'federation/request/request-object', 'federation/request/assertion-once'],
  },
  vp: { profile: undefined, needs: [], conditions: [], cases: VERIFIER_REQUESTS },
  'vp-haip': { profile: 'haip', needs: [], conditions: [], cases: [...VERIFIER_REQUESTS, ...HAIP_REQUESTS] },
  ...VCI_PLANS,
} satisfies Record<string, OidfPlan>

export const PLAN_NAMES = Object.keys(PLANS).filter((name): name is PlanName => name in PLANS)

export type PlanName = keyof typeof PLANS
