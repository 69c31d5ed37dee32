import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { cli, commandConfig, project, resultIn, scratch, shell } from '../testing/cli.ts'
import { ROOT } from '../testing/reference.ts'

const NO_STACK = expect.not.stringMatching(/^\s+at .*:\d+/m)

test('the openid-client example is scored from its config alone', async () => {
  const cwd = scratch()
  const only =
    'id-token/iss/wrong,id-token/aud-trust/extra-untrusted,id-token/aud-trust/extra-trusted,id-token/signature/invalid'
  const { code, stdout } = await cli(
    ['run', '--config', `${ROOT}examples/openid-client/gauntlet.config.yaml`, '--only', only, '--verbose'],
    { cwd },
  )
  expect([code, ...Object.values(resultIn(cwd).verdicts)]).toEqual([1, 'pass', 'fail', 'skip', 'warn'])
  expect(stdout).toMatch(
    /Requires +MUST, Core 3\.1\.3\.7 step 3.*Fix .*Sent .*claims\.aud: .*RP did +Signed in.*Rerun +npx oidc-gauntlet run --config \S+ --only id-token\/aud-trust\/extra-untrusted/s,
  )
})

describe('the exit code', () => {
  test.each([
    [0, 'all passes', [], 'id-token/iss'],
    [0, 'only a warning', ['signature-unchecked'], 'id-token/signature/invalid'],
    [1, 'a failure', ['iss-unchecked'], 'id-token/iss/wrong'],
  ])('is %i for %s', async (code, _name, flaws, only) => {
    expect((await cli(['run', '--only', only], { cwd: await project({ flaws }) })).code).toBe(code)
  })

  test.each([
    [['run', '--only', 'id-token/isss'], 'Did you mean "id-token/iss"?'],
    [['run', '--only', 'id-token/iss', '--skip', 'id-token'], 'leaves no case to run'],
    [['run', '--workers', '0'], 'whole number from 1 to 64'],
    [['run', '--profile', 'strict'], 'Allowed choices are core'],
    [['run', '--target', 'referenz'], 'Did you mean "reference"?'],
    [['run', '--config', 'nowhere.yaml'], 'nowhere.yaml does not exist'],
    [['run', '--driver', 'browser', '--browser', './none'], 'The browser ./none did not start'],
    [['runn'], 'Did you mean run?'],
    [[], 'Usage: oidc-gauntlet'],
  ])('is 2 for %j', async (args, message) => {
    const { code, stderr } = await cli(args, { cwd: await project() })
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining(message) })
    expect(stderr).toEqual(NO_STACK)
  })
})

test.each([
  ['mock OP', (config) => config.issuer, 'so the mock OP cannot start'],
  ['RP', (config) => config.login.url, 'in use before the RP is started'],
])("a port in use stops the run, for the %s's", async (_whose, urlOf, message) => {
  const config = await commandConfig()
  const squatter = createServer((socket) => socket.destroy()).listen(new URL(urlOf(config)).port, '127.0.0.1')
  onTestFinished(() => void squatter.close())
  await once(squatter, 'listening')
  expect(await cli(['run'], { cwd: scratch({ 'gauntlet.config.json': config }) })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  })
})

test('the rerun command of a failure runs that case, whatever the target is named', async () => {
  const { name: _, ...config } = await commandConfig({ flaws: ['iss-unchecked'] })
  const cwd = scratch({ 'my config.json': { ...config, targets: [{ name: 'a' }, { name: "it's $(touch oops)" }] } })
  await cli(['run', '--config', 'my config.json', '--only', 'id-token/iss/wrong,id-token/aud/wrong'], { cwd })
  const { rerun } = resultIn(cwd).result.targets[1].rules[0].cases[0]
  expect((await shell(rerun, { cwd })).code).toBe(1)
  expect(resultIn(cwd)).toMatchObject({
    verdicts: { 'id-token/iss/wrong': 'fail' },
    target: { name: "it's $(touch oops)" },
  })
  expect(existsSync(join(cwd, 'oops'))).toBe(false)
})

test('list --json has the promised shape', async () => {
  const rules = JSON.parse((await cli(['list', '--json'])).stdout)
  expect(rules.find(({ id }) => id === 'id-token/nbf')).toMatchObject({
    level: 'should',
    spec: 'https://www.rfc-editor.org/rfc/rfc7519.html#section-4.1.5',
    cases: [
      { id: 'id-token/nbf/future', expected: 'rejected' },
      { id: 'id-token/nbf/past', expected: 'accepted' },
    ],
  })
})

test('explain gives the spec, the risk, the fix and a token that inspect then refuses', async () => {
  const { stdout } = await cli(['explain', 'id-token/aud/wrong'])
  expect(stdout).toMatch(/Spec +Core 3\.1\.3\.7 step 3: https:.*Risk .*Fix .*> claims\.aud: "some-other-app"/s)
  const inspected = await cli(['inspect', '--client-id', 'example-app'], { input: /eyJ\S+/.exec(stdout)[0] })
  expect(inspected).toMatchObject({ code: 1, stdout: expect.stringMatching(/3 Audience +fail/) })
})
