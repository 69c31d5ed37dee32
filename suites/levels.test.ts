import { expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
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
