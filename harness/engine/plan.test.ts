import { expect, test } from 'vitest'
import { exitCodeOf } from '../../reports/outcome.ts'
import { targetLines } from '../../reports/terminal/run.ts'
import { Terminal } from '../../reports/terminal/terminal.ts'
import { casesOf, catalogue } from '../../suites/catalogue.ts'
import { OIDF_MODULES } from '../../suites/oidf-modules.ts'
import { SETUPS } from '../../suites/testing/setups.ts'
import { mergeShards } from '../files/merge.ts'
import { referenceConfig, score, scoreReference } from '../testing/reference.ts'

const unready = ({ plan }) =>
  plan.modules
    .filter(({ required, verdict }) => required && verdict !== 'pass')
    .map(({ name, verdict }) => `${verdict} ${name}`)

test('88 of the 89 modules map to cases that exist', () => {
  const ids = casesOf(catalogue).map(({ id }) => id)
  expect(new Set(OIDF_MODULES.map(({ name }) => name)).size).toBe(89)
  expect(OIDF_MODULES.flatMap(({ cases }) => cases).filter((id) => !ids.includes(id))).toEqual([])
  expect(OIDF_MODULES.filter(({ cases }) => cases.length === 0)).toEqual([
    expect.objectContaining({ note: expect.stringContaining('Open Banking') }),
  ])
})

const withLogout = SETUPS.logout

test.each([
  ['basic', {}],
  ['implicit', SETUPS.implicit],
  ['hybrid', SETUPS.hybrid],
  ['form-post', { request: { response_mode: 'form_post' } }],
  ['config', {}],
  [
    'dynamic',
    { ...SETUPS.dynamic, registration: { ...SETUPS.dynamic.registration, userinfo_signed_response_alg: 'RS256' } },
  ],
  ['3rd-party-init', SETUPS['third-party']],
  ['refresh', {}],
  ['rp-logout', withLogout],
  ['frontchannel', withLogout],
  ['backchannel', withLogout],
  ['fapi2', { ...SETUPS['fapi-dpop'], config: {} }],
  ['fapi2', SETUPS['fapi-mtls']],
])('the strict reference RP is ready for the %s plan', async (plan, settings) => {
  const { target, result } = await scoreReference(settings, { plan })
  expect([target.error, unready(target), target.plan.ready, exitCodeOf(result)]).toEqual([undefined, [], true, 0])
})

test('the modules that need a registration of their own run with it', async () => {
  const unsigned = { ...SETUPS.dynamic, registration: { request_object_signing_alg: 'none' }, registers: false }
  const byName = async (settings, plan, name) =>
    (await scoreReference(settings, { plan })).target.plan.modules.find((module) => module.name.endsWith(name))
  expect(await byName(unsigned, 'dynamic', 'request-uri-signed-none')).toMatchObject({
    verdict: 'pass',
    required: true,
  })
  expect(
    await byName({ registration: { id_token_signed_response_alg: 'none' } }, 'config', 'idtoken-sig-none'),
  ).toMatchObject({ verdict: 'pass' })
})

test('a required module that was skipped means not ready, and the terminal says why', async () => {
  const { target, result } = await scoreReference({ request: { nonce: null } }, { plan: 'basic' })
  expect([unready(target), exitCodeOf(result)]).toEqual([['skip oidcc-client-test-nonce-invalid'], 2])
  expect(targetLines(new Terminal({ color: false, columns: 120 }), target).join('\n')).toMatch(
    /Plan basic: not ready.*- oidcc-client-test-nonce-invalid\n +Applies when the RP sends nonce/s,
  )
})

test('a warning fails a plan that requires its module, also through shards', async () => {
  const { config } = await referenceConfig({ ...SETUPS.hybrid, flaws: ['hash-if-present'] })
  const shards = []
  for (const index of [1, 2])
    shards.push({
      file: `${index}`,
      result: (await score(config, { plan: 'hybrid', shard: { index, count: 2 } })).result,
    })
  const merged = mergeShards(shards)
  expect([unready(merged.targets[0]), exitCodeOf(merged)]).toEqual([
    ['warn oidcc-client-test-missing-athash', 'warn oidcc-client-test-missing-chash'],
    1,
  ])
})

test('an RP of another flow is not ready', async () => {
  const { target } = await scoreReference({}, { plan: 'hybrid' })
  expect(target.plan).toMatchObject({
    ready: false,
    modules: expect.arrayContaining([
      expect.objectContaining({ reason: 'The plan is for an RP that uses the hybrid flow.' }),
    ]),
  })
})

test('the fapi2 profile raises levels, restricts algorithms, and names a wrong parameter', async () => {
  const settings = { ...SETUPS['fapi-dpop'], flaws: ['callback-iss-unchecked', 'assertion-aud-is-endpoint'] }
  const { cases } = await scoreReference(settings, { only: ['callback/iss/wrong', 'fapi2/request/private-key-jwt'] })
  expect(Object.values(cases).map(({ verdict }) => verdict)).toEqual(['fail', 'fail'])
  expect(cases['fapi2/request/private-key-jwt'].reason).toMatch(/^The aud of the client_assertion is ".*\/par"/)
  await expect(
    scoreReference({ registration: { id_token_signed_response_alg: 'RS256' } }, { profile: 'fapi2' }),
  ).rejects.toThrow('does not allow')
})

test('an RP that answers 400 to every logout token passes no logout case', async () => {
  const routes = () => ({ '/back-channel-logout': (ctx) => Object.assign(ctx, { status: 400 }) })
  const { verdicts } = await scoreReference(
    { ...withLogout, routes },
    { only: ['logout/back-channel/valid', 'logout/back-channel/expired'] },
  )
  expect(Object.values(verdicts)).toEqual(['fail', 'inconclusive'])
})

test('logout gives the same verdicts in a browser, whose cross-site frame brings no Lax cookie', async () => {
  const only = ['logout/rp-initiated', 'logout/front-channel']
  expect((await scoreReference(withLogout, { only, driver: 'browser' })).unpassed).toEqual([])
  const { verdicts } = await scoreReference(
    { ...withLogout, flaws: ['front-logout-by-cookie'] },
    { only: ['logout/front-channel/valid'], driver: 'browser' },
  )
  expect(verdicts).toEqual({ 'logout/front-channel/valid': 'warn' })
})
