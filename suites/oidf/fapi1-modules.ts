import type { RpFacts } from '../kit/rp/stage.ts'
import { endsAtResource, usesItsToken } from './conditions.ts'
import { type More, named, type OidfModule, VALID } from './module.ts'

const advanced = named('fapi1-advanced-final-client-test', 'fapi1')
const ciba = named('fapi-ciba-id1-client-', 'fapi-ciba')

const isHybrid = ({ channels }: RpFacts): boolean => channels.includes('front')
const hasState = (rp: RpFacts): unknown => isHybrid(rp) && rp.request.state
const polls = ({ features }: RpFacts): boolean => features.ciba !== 'ping'

const CALLS: More = { conditions: [endsAtResource] }
const USES: More = { conditions: [usesItsToken] }
const HALTS: More = { forbids: ['token', 'userinfo', 'resource', 'backchannel'] }
const HYBRID: More = { ...HALTS, required: isHybrid }
const POLLED: More = { ...HALTS, required: polls, note: 'The first poll gets the error, and not the third.' }
const A_DAY = 'The token is a day old, and not a week.'

const BARE_RESPONSE = 'token-response/valid/no-scope token-response/valid/no-expires-in'

/** The faults of the ID token that both plans have, by the end of their names. */
const TOKEN_FAULTS = Object.entries({
  iss: 'id-token/iss/suffix',
  aud: 'id-token/aud/substring id-token/aud/wrong',
  'secondary-aud': 'id-token/aud-trust/extra-untrusted-no-azp',
  'null-alg': 'id-token/alg-none/plain',
  'alternate-alg': 'fapi1/algorithms/rs256',
  'expired-exp': 'fapi1/leeway/exp-six-minutes',
  'missing-aud': 'id-token/aud/missing',
  'missing-exp': 'id-token/exp/missing',
  'missing-iss': 'id-token/iss/missing',
})

/** Those of FAPI 1.0 Advanced and of FAPI-CIBA. */
export const FAPI1_MODULES: OidfModule[] = [
  advanced('', VALID, CALLS),
  advanced('-encrypted-idtoken', 'fapi1/detached-signature/encrypted', {
    ...CALLS,
    required: isHybrid,
    note: 'The official plan has a second client for it. Here the one client registers encryption.',
  }),
  advanced('-encrypted-idtoken-usingrsa15', 'fapi1/algorithms/rsa1-5', {
    ...HALTS,
    required: (rp) => isHybrid(rp) && (rp.client.id_token_encrypted_response_alg ?? 'RSA').startsWith('RSA'),
  }),
  advanced('-discovery-issuer-mismatch', 'discovery/issuer/mismatch', {
    hasNoLogin: true,
    forbids: ['authorization', 'par'],
  }),
  advanced('-invalid-shash', 'front-channel/hash/s-hash-wrong', { ...HALTS, required: hasState }),
  advanced('-invalid-missing-shash', 'fapi1/detached-signature/s-hash-missing', { ...HALTS, required: hasState }),
  advanced('-invalid-chash', 'front-channel/hash/c-hash-wrong', HYBRID),
  advanced('-invalid-nonce', 'id-token/nonce/suffix', HALTS),
  advanced('-invalid-missing-nonce', 'id-token/nonce/missing', HALTS),
  advanced('-iat-is-week-in-past', 'id-token/iat-window/far-past', { ...HYBRID, note: A_DAY }),
  advanced('-missing-athash', VALID, CALLS),
  advanced('-invalid-signature', 'id-token/signature/invalid', HYBRID),
  ...TOKEN_FAULTS.map(([name, cases]) => advanced(`-invalid-${name}`, cases, HALTS)),
  advanced('-valid-aud-as-array', 'id-token/valid/aud-array', CALLS),
  advanced('-no-scope-in-token-endpoint-response', BARE_RESPONSE, CALLS),
  ciba('test', VALID, { ...USES, unchecked: 'That a valid ping is answered with a 2xx.' }),
  ciba('respects-interval-test', 'ciba/polling/interval', {
    ...USES,
    required: polls,
    note: 'The interval is 6 s, and not 31.',
  }),
  ciba('slow-down-test', 'ciba/polling/slow-down', { ...USES, required: polls, note: 'The gap must stay longer.' }),
  ciba('invalid-missing-authreqid-test', 'ciba/acknowledgement/id-missing', HALTS),
  ciba('invalid-missing-expiresin-test', 'ciba/acknowledgement/expiry-missing', HALTS),
  ciba('invalid-unknown-user-id-test', 'ciba/acknowledgement/unknown-user', HALTS),
  ciba('invalid-request-test', 'ciba/error/invalid-request', POLLED),
  ciba('invalid-access-denied-test', 'ciba/error/access-denied', POLLED),
  ciba('invalid-expired-token-test', 'ciba/error/expired-token', POLLED),
  ciba('invalid-iat-is-week-in-past-test', 'id-token/iat-window/far-past', { ...HALTS, note: A_DAY }),
  ciba('ping-with-invalid-bearer-token-test', 'ciba/ping/token-wrong', {
    required: (rp) => !polls(rp),
    note: 'The module only warns of another status than 401. Here no tokens may be fetched.',
  }),
  ciba('invalid-signature-test', 'id-token/signature/invalid', HALTS),
  ...TOKEN_FAULTS.map(([name, cases]) => ciba(`invalid-${name}-test`, cases, HALTS)),
  ciba('valid-aud-as-array-test', 'id-token/valid/aud-array', USES),
  ciba('no-scope-in-token-endpoint-response-test', BARE_RESPONSE, USES),
]
