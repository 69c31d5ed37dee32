import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { freePorts } from '../../../base/testing/ports.ts'
import { cli, scratch } from '../../testing/cli.ts'
import { command, scoreApp, TRUE_SCORE } from './testing/score-app.ts'

test.each([
  ['opens a browser, and exits 0 on a failure too', { opens: true, onFailure: 'exit 0' }],
  ['stays up, and waits for another callback', { staysUp: true, onFailure: 'wait' }],
])('an app that %s gets its true score', async (_, app) => {
  const { verdicts, target } = await scoreApp({ ...app, flaws: ['exp-unchecked'] }, Object.keys(TRUE_SCORE))
  expect(target.error ?? verdicts).toEqual(TRUE_SCORE)
})

test.each(['any', 'fixed'])("on %s port, it is not the port that refuses another login's code", async (which) => {
  const [port] = which === 'fixed' ? await freePorts(1) : [0]
  const app = { port, request: { nonce: null, code_challenge: null } }
  const { verdicts, cases } = await scoreApp(app, ['callback/binding/code-injected', 'keys/refetch'])
  expect(Object.values(verdicts)).toEqual(['fail', 'skip'])
  expect(cases['callback/binding/code-injected'].evidence.exchange.map(({ request }) => request)).toContain(
    'POST /token',
  )
})

test('init learns the port, a public client that tries Basic first, and a folder for the session', async () => {
  const [port] = await freePorts(1)
  const cwd = scratch()
  const env = { APP: JSON.stringify({ remembers: true, triesBasic: true }), HOME: cwd }
  await cli(['init', '--kind', 'native', '--issuer', `http://localhost:${port}`, '--start', command], { cwd, env })
  expect(parse(readFileSync(join(cwd, 'gauntlet.config.yaml'), 'utf8'))).toMatchObject({
    kind: 'native',
    client: { redirect_uris: ['http://127.0.0.1:*/callback'], token_endpoint_auth_method: 'none' },
    start: { env: { HOME: expect.stringMatching(/^\$\{OIDC_LOGIN_DIR\}$/) } },
  })
})

test('an app whose first login fails by chance is not blamed for exiting 0 on a refusal', async () => {
  const start = {
    command: `test -e ran || { touch ran; exit 1; }; ${command}`,
    cwd: scratch(),
    env: { APP: JSON.stringify({ onFailure: 'exit 0' }) },
  }
  const { verdicts, target } = await scoreApp({}, ['id-token/iss/wrong'], { start })
  expect([target.error, target.unsteady, verdicts]).toEqual([undefined, true, { 'id-token/iss/wrong': 'pass' }])
})
