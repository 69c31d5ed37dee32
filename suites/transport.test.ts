import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { scratch } from '../harness/testing/cli.ts'
import { referenceConfig, STATE, score, scoreReference } from '../harness/testing/reference.ts'
import { whileRunning } from '../harness/testing/running.ts'
import { overTls } from '../mock-op/provider/urls.ts'
import { StateFolder } from '../mock-op/state/state-folder.ts'
import { localCa, opCertificate } from '../mock-op/tokens/certificates.ts'
import { SETUPS } from './testing/setups.ts'

const SIGNATURE = 'id-token/signature/invalid'
const tls = { only: ['transport/tls'] }
const https = (_origin, port) => ({ issuer: `https://localhost:${port}` })
const verdictsOf = ({ verdicts }) => Object.values(verdicts)

test.each([
  ['http://localhost:9400/realms/a', 'https://localhost:9400/realms/a'],
  ['http://op.example', 'https://op.example:80'],
  ['http://op.example:80/', 'https://op.example:80/'],
  ['https://op.example', 'https://op.example'],
])('%s answers over TLS as %s', (issuer, secure) => {
  expect(overTls(issuer)).toBe(secure)
})

test.each([
  ['tls-unchecked', ['fail', 'fail', 'fail']],
  ['tls-host-unchecked', ['pass', 'fail', 'pass']],
  ['tls-expiry-unchecked', ['pass', 'pass', 'fail']],
])('each certificate has one defect: %s gives %j', async (flaw, verdicts) => {
  expect(verdictsOf(await scoreReference({ flaws: [flaw] }, tls))).toEqual(verdicts)
})

test.each(['http', 'browser'])('with the %s driver, an RP on an http issuer is moved to https once', async (driver) => {
  const scored = await scoreReference({}, { ...tls, driver })
  expect(verdictsOf(scored)).toEqual(['pass', 'pass', 'pass'])
  expect(scored.starts.map(({ issuer }) => new URL(issuer).protocol)).toEqual(['http:', 'https:'])
})

test('an RP that checks the certificate for discovery at each callback, and not for the code, is caught', async () => {
  const routes = (usual, { http, discovery }) => ({
    async '/callback'(ctx) {
      await http.fetch(`${discovery.metadata.issuer}/.well-known/openid-configuration`)
      await usual['/callback'](ctx)
    },
  })
  const scored = await scoreReference({ flaws: ['tls-unchecked-for-tokens'], routes }, tls)
  expect(verdictsOf(scored)).toEqual(['fail', 'fail', 'fail'])
})

test('an RP that answers 502 when it cannot reach the OP passes', async () => {
  const routes = (usual) => ({
    async '/callback'(ctx) {
      await usual['/callback'](ctx)
      if (ctx.status === 401) ctx.status = 502
    },
  })
  expect(verdictsOf(await scoreReference({ routes }, tls))).toEqual(['pass', 'pass', 'pass'])
})

test('an RP that stays up on an https issuer needs no restart', async () => {
  const { config } = await referenceConfig({ flaws: ['tls-host-unchecked'], config: https })
  const scored = await whileRunning(config, (running) => score(running, tls), { caFile: join(STATE, 'ca.pem') })
  expect(verdictsOf(scored)).toEqual(['pass', 'fail', 'pass'])
})

test("an issuer with the user's own certificate gets all three", async () => {
  const state = new StateFolder(scratch())
  const folder = scratch({ ...(await opCertificate(state, [])), ca: (await localCa(state)).cert })
  const files = Object.fromEntries(['cert', 'key', 'ca'].map((name) => [name, join(folder, name)]))
  const config = (...at) => ({ ...https(...at), tls: files })
  const scored = await scoreReference({ flaws: ['tls-expiry-unchecked'], config }, tls)
  expect(verdictsOf(scored)).toEqual(['pass', 'pass', 'fail'])
})

describe('an unchecked signature', () => {
  const only = [SIGNATURE]
  const flaws = ['signature-unchecked']

  test('is a warning over checked TLS, which is tested though it was not selected', async () => {
    expect(Object.values((await scoreReference({ flaws }, { only })).cases)).toMatchObject([
      { verdict: 'warn', reason: expect.stringContaining("was seen to check the OP's certificate") },
    ])
  })

  test.each([[only], [[...only, 'transport']]])('fails over unchecked TLS, with --only %s', async (selection) => {
    const { cases } = await scoreReference({ flaws: [...flaws, 'tls-host-unchecked'] }, { only: selection })
    expect(cases[SIGNATURE]).toMatchObject({
      verdict: 'fail',
      level: 'must',
      reason: expect.stringContaining('also fails transport/tls/wrong-host'),
    })
  })

  test('says that its excuse was not tested, when the RP does not follow OIDC_ISSUER or is not restarted', async () => {
    const { config } = await referenceConfig({ flaws: [...flaws, 'tls-unchecked'] })
    const options = { only: [...only, 'transport'] }
    const fixed = { ...config, start: (credentials) => config.start({ ...credentials, issuer: config.issuer }) }
    for (const scored of [await score(fixed, options), await whileRunning(config, (it) => score(it, options))]) {
      expect(verdictsOf(scored)).toEqual(['warn', 'skip', 'skip', 'skip'])
      expect(scored.cases[SIGNATURE].reason).toMatch(/excuse was not tested.*Applies when/)
    }
  })

  test('fails under FAPI with JARM, and not without', async () => {
    const verdictIn = async (setup) => (await scoreReference({ ...SETUPS[setup], flaws }, { only })).verdicts[SIGNATURE]
    expect([await verdictIn('fapi-mtls'), await verdictIn('fapi-dpop')]).toEqual(['fail', 'warn'])
  })
})
