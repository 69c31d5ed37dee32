import { expect, test } from 'vitest'
import { sessionMonitor } from '../../examples/reference-rp/web/pages.ts'
import { exitCodeOf } from '../../reports/outcome.ts'
import { targetLines } from '../../reports/terminal/run.ts'
import { Terminal } from '../../reports/terminal/terminal.ts'
import { catalogue } from '../../suites/catalogue.ts'
import { casesOf } from '../../suites/entries.ts'
import { OIDF_MODULES } from '../../suites/oidf/modules.ts'
import { SETUPS } from '../../suites/testing/setups.ts'
import { mergeShards } from '../files/merge.ts'
import { referenceConfig, score, scoreReference } from '../testing/reference.ts'

const unready = ({ plan }) =>
  plan.modules
    .filter(({ required, verdict }) => required && verdict !== 'pass')
    .map(({ name, verdict }) => `${verdict} ${name}`)

test('161 of the 162 modules map to cases that exist', () => {
  const ids = casesOf(catalogue).map(({ id }) => id)
  expect(new Set(OIDF_MODULES.map(({ name }) => name)).size).toBe(162)
  expect(OIDF_MODULES.flatMap(({ cases }) => cases).filter((id) => !ids.includes(id))).toEqual([])
  expect(OIDF_MODULES.filter(({ cases }) => cases.length === 0)).toEqual([
    expect.objectContaining({ note: expect.stringContaining('Open Banking') }),
  ])
})

const withLogout = SETUPS.logout
const inUrl = ({ request }) => ({ request: { ...request, response_mode: null }, config: { driver: 'browser' } })
const dynamic = { ...SETUPS.dynamic, request: {} }
const { request_object_signing_alg: _signed, ...unsignedRequests } = SETUPS['fapi-dpop'].registration
const cibaByPing = {
  ...SETUPS['ciba-fapi'],
  client: SETUPS['ciba-ping'].client,
  registration: { ...SETUPS['ciba-fapi'].registration, ...SETUPS['ciba-ping'].registration },
}
const fapiSecurity = { ...SETUPS['fapi-dpop'], registration: unsignedRequests, config: {} }

test.each([
  ['basic', {}],
  ['implicit', inUrl(SETUPS.implicit)],
  ['implicit', inUrl({ request: { response_type: 'id_token', code_challenge: null } })],
  ['hybrid', inUrl(SETUPS.hybrid)],
  ['form-post', { request: { response_mode: 'form_post' } }],
  ['config', {}],
  ['dynamic', { ...dynamic, registration: { ...dynamic.registration, userinfo_signed_response_alg: 'RS256' } }],
  ['3rd-party-init', SETUPS['third-party']],
  ['refresh', { userinfoAfterRefresh: true }],
  ['rp-logout', withLogout],
  ['frontchannel', withLogout],
  ['backchannel', withLogout],
  ['fapi2', { ...SETUPS['fapi-dpop'], config: {} }],
  ['fapi2', { ...SETUPS['fapi-mtls'], callsResource: true }],
  ['fapi2-security', fapiSecurity],
  ['fapi1', { ...SETUPS['fapi1-hybrid'], config: {} }],
  ['fapi1', SETUPS['fapi1-jarm']],
  ['fapi-ciba', cibaByPing],
])('the strict reference RP is ready for the %s plan', async (plan, settings) => {
  const { target, result } = await scoreReference(settings, { plan })
  expect([target.error, unready(target), target.plan.ready, exitCodeOf(result)]).toEqual([undefined, [], true, 0])
})

const answering204 = (usual) => ({
  async '/back-channel-logout'(ctx) {
    await usual['/back-channel-logout'](ctx)
    if (ctx.status === 200) ctx.status = 204
  },
})
const withNoWayBack = (usual) => ({
  '/logout'(ctx) {
    usual['/logout'](ctx)
    ctx.set('location', ctx.response.get('location').replace(/post_logout_redirect_uri=[^&]*/, ''))
  },
})
const askingUserinfoFirst = (usual, { rp, op }) => {
  const userFrom = rp.userFrom.bind(rp)
  rp.userFrom = async (tokens, ...rest) =>
    (await op.userinfo(tokens.access_token)).text().then(() => userFrom(tokens, ...rest))
  return usual
}
const sessionChecks = {
  ...withLogout,
  config: (origin) => ({ ...withLogout.config(origin), ...SETUPS['session-check'].config }),
}

// The official suite passes none of these.
test.each([
  ['basic', 'scope-userinfo-claims', /Ask for one of the scopes/, { request: { scope: 'openid' } }],
  ['basic', 'client-test', /Repeat the redirect_uri/, { flaws: ['redirect-uri-not-repeated'] }],
  ['basic', 'client-test', /in the header and in the query/, { flaws: ['userinfo-token-twice'] }],
  ['basic', 'kid-absent-single-jwks', /Narrow the keys by kty/, { flaws: ['keys-kid-optional-if-alone'] }],
  [
    'fapi2',
    'happy-path',
    /aud of the client_assertion/,
    { ...SETUPS['fapi-dpop'], flaws: ['assertion-aud-is-endpoint'] },
  ],
  ['backchannel', 'rpinitlogout', /Answer 200/, { ...withLogout, routes: answering204 }],
  ['backchannel', 'rpinitlogout', /send it in the logout request/, { ...withLogout, routes: withNoWayBack }],
  ['rp-logout', 'rp-init-logout', /Register a frontchannel_logout_uri or/, SETUPS['rp-logout']],
  ['refresh', 'refresh-token', /Call UserInfo after a refresh/, {}],
  ['config', 'just-before-signing', /Call UserInfo after the login/, { userinfo: false }],
  ['basic', 'invalid-iss', /Do not call the userinfo endpoint/, { routes: askingUserinfoFirst }],
  [
    'basic',
    'invalid-iss',
    /client_secret_basic/,
    { registration: { token_endpoint_auth_method: 'client_secret_post' } },
  ],
  ['basic', 'client-test', /refuses one in the query/, { flaws: ['userinfo-token-in-query'] }],
  ['fapi2-security', 'happy-path', /Call OIDC_RESOURCE/, { ...fapiSecurity, callsResource: false }],
  ['session', 'session-management', /from the page after the logout/, sessionChecks],
])('an RP is not ready for %s when %s would not pass, and is told %s', async (plan, name, change, settings) => {
  const { target, result } = await scoreReference(settings, { plan })
  const module = target.plan.modules.find((it) => it.name.endsWith(name))
  expect([target.error, target.plan.ready, exitCodeOf(result)]).toEqual([undefined, false, 1])
  expect(module).toMatchObject({ required: true, reason: expect.stringMatching(change) })
})

test('an RP that polls after its logout is ready for the session plan', async () => {
  const routes = (usual, { discovery, settings }) => ({
    '/logged-out'(ctx) {
      usual['/logged-out'](ctx)
      ctx.body += sessionMonitor(discovery.metadata.check_session_iframe, `${settings.clientId} ${lastSid}`)
    },
    '/me'(ctx) {
      usual['/me'](ctx)
      lastSid = /data-message="\S+ ([^"]+)/.exec(ctx.body)?.[1] ?? lastSid
    },
  })
  let lastSid
  expect(unready((await scoreReference({ ...sessionChecks, routes }, { plan: 'session' })).target)).toEqual([])
})

test('the Security Profile plan has no JARM module, and is not for an RP that signs its requests', async () => {
  const { target } = await scoreReference(SETUPS['fapi-dpop'], { plan: 'fapi2-security', only: ['id-token/valid'] })
  expect(target.plan.modules).toHaveLength(OIDF_MODULES.filter(({ plans }) => plans.includes('fapi2')).length - 8)
  expect(target.plan.modules[0].reason).toContain('use --plan fapi2')
})

test('the modules that need a registration of their own run with it', async () => {
  const unsigned = { ...dynamic, registration: { request_object_signing_alg: 'none' }, registers: false }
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
      result: (await score(config, { plan: 'form-post', shard: { index, count: 2 } })).result,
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

test('the federation plan passes the refusals of the strict RP, and says what only the official suite wants of it', async () => {
  const { modules, ready } = (await scoreReference(SETUPS.federation, { plan: 'federation' })).target.plan
  expect([ready, modules.filter(({ verdict }) => verdict === 'pass').length]).toEqual([false, 6])
  expect(modules[0].changes).toEqual([
    expect.stringContaining('entity ID with https'),
    expect.stringContaining('token endpoint in the aud'),
  ])
})

test.each([
  ['federation', 'federation: automatic'],
  ['fapi-ciba', 'kind: ciba'],
])('the %s plan tells a plain RP what it is for', async (plan, advice) => {
  const { target } = await scoreReference({ registration: { id_token_signed_response_alg: 'PS256' } }, { plan })
  expect(target.plan.ready).toBe(false)
  expect(target.plan.modules[0].reason).toContain(advice)
})
