import { describe, expect, test } from 'vitest'
import { REPORT_FILES } from '../../reports/files.ts'
import { exitCodeOf, outcomeOf } from '../../reports/outcome.ts'
import { updatedBaseline, withBaseline } from '../baseline/compare.ts'
import { cli, project, resultIn } from '../testing/cli.ts'
import { scoreReference } from '../testing/reference.ts'

describe('with failOn', () => {
  // A must of low impact, and a should of high impact.
  const [MUST, SHOULD] = ['id-token/iss/trailing-slash', 'id-token/acr/lower']
  const settings = { flaws: ['iss-normalised', 'acr-unchecked'], request: { acr_values: 'gold' } }
  const scored = async (only, failOn) => (await scoreReference(settings, { only, failOn })).result

  test.each([
    [MUST, undefined, 1],
    [MUST, 'high', 0],
    [MUST, 'low', 1],
    [SHOULD, undefined, 0],
    [SHOULD, 'high', 1],
    [SHOULD, 'critical', 0],
  ])('%s under %s exits %i, and JUnit and SARIF agree', async (id, failOn, code) => {
    const result = await scored([id], failOn)
    expect(exitCodeOf(result)).toBe(code)
    expect(REPORT_FILES['junit.xml'](result).includes('<failure')).toBe(code === 1)
    expect(JSON.parse(REPORT_FILES['result.sarif'](result)).runs[0].results[0].level).toBe(code ? 'error' : 'warning')
  })

  test('a failure below it is still said, and a baseline takes what fails the run', async () => {
    const result = await scored([MUST, SHOULD], 'high')
    const existing = new Map([['reference', [MUST, SHOULD]]])
    const baseline = updatedBaseline({ known: [], ran: [] }, result, existing)
    expect(baseline.known.map(({ id }) => id)).toEqual([SHOULD])
    expect(outcomeOf(withBaseline(result, baseline, 'b.yaml', existing))).toMatchObject({
      status: 'qualified',
      detail: '1 known failure, 1 failure below high impact.',
    })
  })

  test('a plan is refused', async () => {
    await expect(scoreReference({}, { plan: 'basic', failOn: 'high' })).rejects.toThrow('Give one of them')
  })
})

describe('a case that the app cannot show', () => {
  const only = ['id-token/iss/wrong', 'userinfo/sub/wrong']
  const routes = (usual, { sessions }) => ({
    '/me': (ctx) => (sessions.userOf(ctx) ? Object.assign(ctx, { body: 'Signed in as somebody' }) : usual['/me'](ctx)),
  })

  test('is inconclusive, and says how to make it work before it offers skip', async () => {
    const { cases, result } = await scoreReference({ routes }, { only })
    expect([exitCodeOf(result), cases[only[1]].reason]).toEqual([2, expect.stringMatching(/signedIn.* under "skip"/)])
  })

  test('is skipped by the config, with its reason in the record, and a baseline takes that', async () => {
    const skip = [{ id: 'userinfo/sub', reason: 'It shows nothing from UserInfo.' }]
    const { result } = await scoreReference({ routes, config: { skip } }, { only })
    const ran = [{ target: 'reference', cases: only }]
    expect(exitCodeOf(withBaseline(result, { known: [], ran }, 'b.yaml', new Map([['reference', only]])))).toBe(0)
    expect(outcomeOf(result).detail).toContain('1 case skipped by the config')
    for (const name of ['index.html', 'summary.md', 'junit.xml'])
      expect(REPORT_FILES[name](result)).toContain('It shows nothing from UserInfo')
  })

  test.each([
    [{ id: 'userinfo/subb', reason: 'x' }, 'Did you mean "userinfo/sub"?'],
    [{ id: 'userinfo/sub' }, '"skip[0].reason" is missing'],
    [{ id: 'userinfo/sub', reason: ' ' }, '"skip[0].reason" must not be empty'],
  ])('is not skipped by %j', async (entry, message) => {
    await expect(scoreReference({ config: { skip: [entry] } })).rejects.toThrow(message)
  })
})

test("a bad RP's run prints about one screen, and a finding's log is its own", async () => {
  const flaws = ['aud-trust', 'azp', 'exp', 'nbf', 'iat', 'typ', 'sub', 'crit'].map((check) => `${check}-unchecked`)
  const cwd = await project({ flaws })
  const { stdout } = await cli(['run', '--only', 'id-token', '--workers', '4', '--confirm=1'], { cwd })
  expect(stdout.split('\n').filter((line) => !line.startsWith('[')).length).toBeLessThan(40)
  const findings = Object.values(resultIn(cwd).cases).filter(({ observed }) => observed === 'accepted')
  expect(findings.flatMap(({ evidence }) => evidence.log)).toEqual([])
})

test('the first finding of a cause is run again alone, for its log', async () => {
  const logsEachToken = `const { parse } = JSON
    JSON.parse = (text) => (/"aud"/.test(text) && console.log('token for', parse(text).aud), parse(text))`
  const cwd = await project(
    { flaws: ['aud-unchecked'], env: { NODE_OPTIONS: '--require ./log.cjs' } },
    { 'log.cjs': logsEachToken },
  )
  await cli(['run', '--only', 'id-token/iss,id-token/aud', '--workers', '4', '--confirm=1'], { cwd })
  expect(resultIn(cwd).cases['id-token/aud/wrong'].evidence).toMatchObject({
    isOwnLog: true,
    log: ['token for some-other-app'],
  })
})

test('in a browser, the exchange has each request after the one that caused it', async () => {
  const { cases } = await scoreReference({}, { only: ['id-token/iss'], driver: 'browser' })
  const orders = Object.values(cases).map(({ evidence }) =>
    evidence.exchange.flatMap(({ request }) => /^\w+ \/(login|callback|token)\b/.exec(request)?.[1] ?? []).join(),
  )
  expect(new Set(orders)).toEqual(new Set(['login,callback,token']))
})
