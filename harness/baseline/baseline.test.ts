import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { beforeAll, describe, expect, test } from 'vitest'
import { SetupError } from '../../base/setup-error.ts'
import { exitCodeOf } from '../../reports/outcome.ts'
import { cli, commandConfig, scratch } from '../testing/cli.ts'
import { scoreReference } from '../testing/reference.ts'
import { updatedBaseline, withBaseline } from './compare.ts'
import { emptyBaselineText, parseBaseline, rewriteBaseline } from './file.ts'

const [FAILS, PASSES, SKIPPED, UNSELECTED] = [
  'id-token/iss/wrong',
  'id-token/aud/wrong',
  'id-token/mac/valid',
  'id-token/exp/past',
]

test('a planted regression fails the baseline run and is named, and an update keeps what people wrote', async () => {
  const cwd = scratch({ 'gauntlet.config.json': await commandConfig({ flaws: ['iss-unchecked'] }) })
  const file = join(cwd, 'gauntlet.baseline.yaml')
  const run = (...flags) =>
    cli(['run', '--only', `${FAILS},${PASSES}`, '--baseline', 'gauntlet.baseline.yaml', ...flags], { cwd })
  expect((await run('--update-baseline', '--out', 'before')).code).toBe(0)
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(/reason: .*/, 'reason: One issuer only. # agreed with security'),
  )

  writeFileSync(
    join(cwd, 'gauntlet.config.json'),
    JSON.stringify(await commandConfig({ flaws: ['iss-unchecked', 'aud-unchecked'] })),
  )
  const regressed = await run()
  expect(regressed).toMatchObject({ code: 1, stdout: expect.stringContaining(`New failure: reference ${PASSES}`) })
  expect(regressed.stdout).not.toContain(`New failure: reference ${FAILS}`)
  expect(await cli(['diff', 'before', 'gauntlet-report/result.json'], { cwd })).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`Regressions\n  reference ${PASSES}: pass → fail`),
  })
  expect(await cli(['diff', 'gauntlet-report', 'before'], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Fixes'),
  })

  expect((await run('--update-baseline')).code).toBe(0)
  const updated = readFileSync(file, 'utf8')
  expect(updated).toContain('reason: One issuer only. # agreed with security')
  expect(parseBaseline(updated, file).known.map(({ id }) => id)).toEqual([FAILS, PASSES])

  writeFileSync(
    join(cwd, 'gauntlet.config.json'),
    JSON.stringify(await commandConfig({ config: { start: { command: 'exit 1' } } })),
  )
  expect(await run('--update-baseline')).toMatchObject({ code: 2, stderr: expect.stringContaining('left as it is') })
  expect(readFileSync(file, 'utf8')).toBe(updated)
})

describe('against a result', () => {
  const existing = new Map([['reference', [FAILS, PASSES, SKIPPED, UNSELECTED]]])
  const known = { id: FAILS, reason: 'known' }
  let result
  beforeAll(async () => {
    result = {
      ...(await scoreReference({ flaws: ['iss-unchecked'] }, { only: [FAILS, PASSES, SKIPPED] })).result,
      startedAt: '2027-01-15T23:59:00.000Z',
    }
  })

  test.each([
    ['a listed failure', { known: [known] }, undefined],
    ['an entry on its last day', { known: [{ ...known, expires: '2027-01-15' }] }, undefined],
    [
      'an entry and a case that this run did not select',
      { known: [known, { id: UNSELECTED, reason: 'r' }], ran: [{ target: 'reference', cases: [UNSELECTED] }] },
      undefined,
    ],
    ['an expired entry', { known: [{ ...known, expires: '2027-01-14' }] }, /expired on 2027-01-14/],
    ['an entry that now passes', { known: [known, { id: PASSES, reason: 'r' }] }, /now passes/],
    ['an entry that is now skipped', { known: [known, { id: SKIPPED, reason: 'r' }] }, /now skipped/],
    [
      'an unknown ID',
      { known: [known, { id: 'id-token/aud/wrng', reason: 'r' }] },
      /no such case\. Did you mean "id-token\/aud\/wrong"/,
    ],
    ['an unknown target', { known: [known, { ...known, target: 'shop' }] }, /no target "shop"/],
    [
      'a case that used to run',
      { known: [known], ran: [{ target: 'reference', cases: [SKIPPED] }] },
      /used to run, and is now skipped: Applies when/,
    ],
    [
      'a case that is gone',
      { known: [known], ran: [{ target: 'reference', cases: ['acme/a/b'] }] },
      /used to run, and is gone/,
    ],
  ])('%s', (_name, baseline, problem) => {
    const marked = withBaseline(result, { ran: [], ...baseline }, 'b.yaml', existing)
    expect(marked.baseline.problems.map(({ message }) => message)).toEqual(
      problem ? [expect.stringMatching(problem)] : [],
    )
    expect(exitCodeOf(marked)).toBe(problem ? 1 : 0)
  })

  test.each(['b.yaml', 'b.json'])(
    'an update of %s drops what is stale, and keeps what this run did not judge',
    (name) => {
      const before = {
        known: [
          { id: PASSES, reason: 'stale' },
          { id: UNSELECTED, reason: 'stays', expires: '2030-01-01' },
          { id: 'a/b/c', reason: 'stale' },
        ],
        ran: [{ target: 'reference', cases: [SKIPPED, UNSELECTED] }],
      }
      const text = rewriteBaseline(emptyBaselineText(name), name, { known: [], ran: [] }, before)
      const parsed = parseBaseline(text, name)
      expect(
        parseBaseline(rewriteBaseline(text, name, parsed, updatedBaseline(parsed, result, existing)), name),
      ).toEqual({
        known: [before.known[1], { id: FAILS, reason: expect.stringContaining('Not explained yet') }],
        ran: [{ target: 'reference', cases: [FAILS, PASSES, UNSELECTED] }],
      })
    },
  )
})

test.each([
  ['format: 1\nknown:\n  - id: a/b/c\n', /b\.yaml:3:5: "known\[0\]\.reason" is missing/],
  ['format: 1\nknown:\n  - { id: a/b/c, reason: r, expires: 01/02/2027 }\n', /must be a date, such as/],
  ['format: 2\n', /format 2\. Upgrade oidc-gauntlet/],
  ['known: []\n', /not a baseline/],
])('the baseline %j is refused', (text, message) => {
  expect(() => parseBaseline(text, 'b.yaml')).toThrow(message)
})

test('any reason survives writing and reading, and any damage gives a baseline or a clear error', () => {
  const reason = fc.string({ unit: 'grapheme', minLength: 1 }).map((text) => `a${text}: #b`)
  fc.assert(
    fc.property(
      fc.constantFrom('b.yaml', 'b.json'),
      fc.array(fc.record({ id: fc.string(), reason }, { noNullPrototype: true })),
      fc.nat(200),
      fc.string(),
      (name, known, at, damage) => {
        const text = rewriteBaseline(emptyBaselineText(name), name, { known: [], ran: [] }, { known, ran: [] })
        expect(parseBaseline(text, name).known).toEqual(known)
        try {
          parseBaseline(text.slice(0, at) + damage + text.slice(at + 3), name)
        } catch (error) {
          expect(error).toBeInstanceOf(SetupError)
        }
      },
    ),
    { seed: 5, numRuns: 200 },
  )
})
