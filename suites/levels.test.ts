import { describe, expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
import { exitCodeOf } from '../reports/outcome.ts'
import { catalogue } from './catalogue.ts'
import { SETUPS } from './testing/setups.ts'

const lax = { flaws: ['signature-unchecked', 'typ-unchecked'] }
const only = ['id-token/signature/invalid', 'id-token/typ/access-token']
const verdictsOf = async (settings, options) =>
  Object.values((await scoreReference(settings, { only, ...options })).verdicts)

test('core follows the letter, and hardened raises each level by one', async () => {
  expect(await verdictsOf(lax)).toEqual(['warn', 'note'])
  expect(await verdictsOf(lax, { profile: 'hardened' })).toEqual(['fail', 'warn'])
})

test("the user's own level wins, the most specific first", async () => {
  const levels = { 'id-token': 'may', 'id-token/typ/access-token': 'must' }
  expect(await verdictsOf({ ...lax, config: { levels } }, { profile: 'hardened' })).toEqual(['note', 'fail'])
})

test('a signature is a must in the front channel', async () => {
  const { target, cases } = await scoreReference(
    { ...lax, request: { response_type: 'id_token', response_mode: 'form_post' } },
    { only },
  )
  expect(cases['id-token/signature/invalid']).toMatchObject({ verdict: 'fail', level: 'must' })
  expect(target.score.must).toEqual({ passed: 0, applied: 1, skipped: 0 })
})

test('PKCE is a must for a public client', async () => {
  const { verdicts } = await scoreReference(
    { flaws: ['pkce-not-sent'], client: { client_secret: undefined } },
    { only: ['request/pkce'] },
  )
  expect(verdicts).toEqual({ 'request/pkce/s256': 'fail', 'request/pkce/unique': 'skip' })
})

test.each([
  ['pkce-verifier-constant', 'request/pkce/unique', 'warn'],
  ['keys-first-of-a-kid-wins', 'keys/ambiguous/shared-kid-last', 'note'],
  ['keys-last-of-a-kid-wins', 'keys/ambiguous/shared-kid', 'note'],
])('%s is a finding for %s, and a fail under FAPI', async (flaw, id, verdict) => {
  const verdictIn = async (setup) => (await scoreReference({ ...setup, flaws: [flaw] }, { only: [id] })).verdicts[id]
  expect([await verdictIn({}), await verdictIn(SETUPS['fapi-dpop'])]).toEqual([verdict, 'fail'])
})

test('a declared clock tolerance moves the expired tokens beyond it', async () => {
  const settings = { flaws: ['exp-half-hour-leeway'] }
  expect((await scoreReference(settings, { only: ['id-token/exp'] })).verdicts['id-token/exp/just-past']).toBe('fail')
  const { unpassed, target } = await scoreReference(
    { ...settings, config: { clockTolerance: 1800 } },
    { only: ['id-token/exp'] },
  )
  expect(unpassed).toEqual([])
  expect(target.declared.clockTolerance).toBe(1800)
})

test('trustedAudiences: any skips the extra audience, and the result records it', async () => {
  const { verdicts, target } = await scoreReference(
    { flaws: ['aud-trust-unchecked'], config: { trustedAudiences: 'any' } },
    { only: ['id-token/aud-trust'] },
  )
  expect(Object.values(verdicts)).toEqual(['skip', 'skip', 'pass'])
  expect(target.declared.trustedAudiences).toBe('any')
})

test.each(catalogue)('$id has a link, a risk and a fix', ({ spec, risk, fix }) => {
  expect(spec.url).toMatch(/^https:\/\/[\w./-]+#[\w.-]+$/)
  expect([risk, fix]).toEqual([expect.stringMatching(/^\S.{20,}\.$/), expect.stringMatching(/^\S.{20,}\.$/)])
})

describe('an RP is not blamed for what the specs allow:', () => {
  const verdictOf = async (id, settings, options) =>
    (await scoreReference(settings, { only: [id], ...options })).verdicts[id]
  const withPath = { config: (_origin, port) => ({ issuer: `http://localhost:${port}/realm` }) }
  const implicit = { request: { response_type: 'id_token', response_mode: 'form_post' } }
  const signsRequests = (more) => ({
    request: { ui_locales: 'de' },
    registration: { request_object_signing_alg: 'ES256', ...more },
  })

  test.each([
    ['callback/state/wrong', 'state-unchecked', 'skip', { request: { state: '/cart' } }],
    ['callback/state/wrong', 'state-unchecked', 'warn', {}],
    ['callback/state/wrong', 'state-unchecked', 'fail', SETUPS['state-only']],
    ['callback/state/wrong', 'state-unchecked', 'fail', SETUPS['fapi-dpop']],
    ['request/object/by-value', 'request-object-leaves-out-extras', 'warn', signsRequests()],
    [
      'request/object/by-value',
      'request-object-leaves-out-extras',
      'fail',
      signsRequests({ require_signed_request_object: true }),
    ],
    ['id-token/nbf/future', 'nbf-unchecked', 'warn', {}],
    ['access-token/jwt/nbf-future', 'nbf-unchecked', 'fail', SETUPS.api],
    ['refresh/id-token/sub-differs', 'refresh-sub-unchecked', 'warn', {}],
    ['id-token/sub/empty', 'sub-if-defined', 'warn', {}],
    ['id-token/alg-none/advertised', 'alg-from-discovery', 'warn', {}],
    ['id-token/alg-none/advertised', 'alg-from-discovery', 'fail', implicit],
    ['id-token/alg-none/plain', 'alg-none-unchecked', 'fail', {}],
    ['discovery/issuer/mismatch-by-slash', 'discovery-issuer-unchecked', 'note', {}],
    ['discovery/issuer/mismatch-by-slash', 'discovery-issuer-unchecked', 'fail', withPath],
    ['callback/valid/long-code', 'code-cut-to-255', 'warn', {}],
    ['fapi2/jarm/exp-six-minutes', 'exp-half-hour-leeway', 'warn', SETUPS['fapi-mtls']],
  ])('%s with %s is %s (%#)', async (id, flaw, verdict, setup) => {
    expect(await verdictOf(id, { ...setup, flaws: [flaw] })).toBe(verdict)
  })

  test.each(['ES256', 'none'])('the OP merges what stands beside a request object with alg %s', async (alg) => {
    const routes = (_usual, { requests }) => {
      const whole = requests.asRequestObject.bind(requests)
      requests.asRequestObject = async ({ nonce, state, scope, ...rest }) => ({
        ...(await whole(rest)),
        nonce,
        state,
        scope,
      })
    }
    const { verdicts } = await scoreReference(
      { routes, registration: { request_object_signing_alg: alg } },
      { only: ['request/object/by-value', 'id-token/nonce/wrong'] },
    )
    expect(Object.values(verdicts)).toEqual(['pass', 'warn'])
  })

  test('a plan still asks what its module asks', async () => {
    const { result, verdicts } = await scoreReference(
      { flaws: ['refresh-sub-unchecked'] },
      { plan: 'refresh', only: ['refresh/id-token/sub-differs'] },
    )
    expect([Object.values(verdicts), exitCodeOf(result)]).toEqual([['warn'], 1])
  })
})
