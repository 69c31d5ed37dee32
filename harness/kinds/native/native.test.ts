import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { parse } from 'yaml'
import { freePorts } from '../../../base/free-port.ts'
import { cli, scratch } from '../../testing/cli.ts'
import { STATE, score } from '../../testing/reference.ts'
import { outcomeOf } from './outcome.ts'

const command = `"${process.execPath}" "${import.meta.dirname}/testing/app.js"`

async function scoreApp(app, only, config = {}) {
  const [port] = await freePorts(1)
  return score(
    {
      kind: 'native',
      stateDir: STATE,
      issuer: `http://localhost:${port}`,
      client: { client_id: 'cli', redirect_uris: ['http://127.0.0.1:*/callback'] },
      start: { command, env: { APP: JSON.stringify(app) } },
      ...config,
    },
    { only, workers: 1 },
  )
}

const TRUE_SCORE = { 'id-token/iss/wrong': 'pass', 'id-token/exp/past': 'fail', 'callback/state/wrong': 'pass' }

test.each([
  ['prints its URL, and exits 1 on a failure with no answer to the callback', {}],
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

test('a command that gives no URL is explained', async () => {
  const { target } = await scoreApp({}, ['id-token/iss/wrong'], { start: { command: 'echo "unknown flag"; exit 2' } })
  expect(target.error).toMatch(/must print the authorization URL.*exited with code 2, and printed "unknown flag"/s)
})

test('init learns the port, the client and a folder for the session', async () => {
  const [port] = await freePorts(1)
  const cwd = scratch()
  const env = { APP: JSON.stringify({ remembers: true }), HOME: cwd }
  await cli(['init', '--kind', 'native', '--issuer', `http://localhost:${port}`, '--start', command], { cwd, env })
  expect(parse(readFileSync(join(cwd, 'gauntlet.config.yaml'), 'utf8'))).toMatchObject({
    kind: 'native',
    client: { redirect_uris: ['http://127.0.0.1:*/callback'], token_endpoint_auth_method: 'none' },
    start: { env: { HOME: expect.stringMatching(/^\$\{OIDC_LOGIN_DIR\}$/) } },
  })
})

describe('no refusal is read from an app that', () => {
  const quiet = { output: '', quietMs: 5000, hasRedeemed: true, hasSpokenSince: false }
  test.each([
    ['has the tokens and hangs', quiet, {}, undefined],
    ['has the tokens, stays up and says nothing', quiet, { staysUp: true, text: 'Hello' }, undefined],
    ['may yet redeem its code', { ...quiet, hasRedeemed: false, quietMs: 500 }, {}, undefined],
    ['was killed', { ...quiet, ending: {} }, {}, 'unclear'],
    ['crashed under its shell', { ...quiet, ending: { code: 139 } }, {}, 'unclear'],
    ['exits 0 without its words, as no failure did', { ...quiet, ending: { code: 0 } }, { text: 'Hello' }, 'unclear'],
    ['fails after its words', { ...quiet, output: 'Hello, Ada', ending: { code: 1 } }, { text: 'Hello' }, 'signed-in'],
  ])('%s', (_, progress, habits, expected) => {
    expect(outcomeOf(progress, { quietMs: 1000, ...habits })).toBe(expected)
  })
})
