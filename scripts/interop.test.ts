import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { confirmationGaps, differences, without } from './interop/compare.ts'
import { type Confirmation, findExamples, type Verdicts } from './interop/examples.ts'
import { PAGE, renderPage } from './interop/page.ts'
import { refusalRows } from './interop/refusals.ts'

describe('the checked-in expectations', () => {
  const examples = findExamples()

  it('match docs/sdks.md, which `npm run interop -- --docs` rewrites', () => {
    expect(readFileSync(PAGE, 'utf8')).toBe(renderPage(examples))
  })

  it.each(examples)('confirm every finding of $name', ({ expected }) => {
    expect(expected.verdicts).not.toEqual({})
    expect(confirmationGaps(expected)).toEqual([])
  })
})

describe('differences', () => {
  it('names changed, new and missing cases', () => {
    const expected: Verdicts = { rp: { 'a/b/same': 'fail', 'a/b/changed': 'fail' }, gone: { 'a/b/same': 'skip' } }
    const actual: Verdicts = { rp: { 'a/b/same': 'fail', 'a/b/changed': 'pass', 'a/b/added': 'skip' } }
    expect(differences(expected, actual)).toEqual([
      'rp: a/b/changed is pass, expected fail',
      'rp: a/b/added is new, and is skip',
      'gone: a/b/same is missing from the result',
    ])
  })
})

describe('without', () => {
  it('drops suites, rules and cases by their whole IDs', () => {
    const rp = { 'a/b/x': 'pass', 'a/b-c/x': 'pass', 'a/b-c/x-y': 'fail', 'd/e/x': 'pass' } as const
    expect(without({ rp }, ['a/b', 'a/b-c/x', 'd'])).toEqual({ rp: { 'a/b-c/x-y': 'fail' } })
  })
})

describe('confirmationGaps', () => {
  const verdicts: Verdicts = {
    one: { 'a/b/x': 'fail', 'a/b/y': 'pass', 'a/b-c/x': 'inconclusive' },
    two: { 'a/b/x': 'note' },
  }
  const gaps = (scope: Pick<Confirmation, 'covers' | 'targets'>) =>
    confirmationGaps({ verdicts, confirmations: [{ cause: 'sdk', why: 'why', source: 'source', ...scope }] })

  it('takes the ID of a rule or of a case', () => {
    expect(gaps({ covers: ['a/b', 'a/b-c/x'] })).toEqual([])
  })

  it('keeps a confirmation to its own rule and targets', () => {
    expect(gaps({ covers: ['a/b'], targets: ['one'] })).toEqual([
      'one: a/b-c/x is inconclusive, and has no confirmation',
      'two: a/b/x is note, and has no confirmation',
    ])
  })

  it('refuses a confirmation of a pass or of a whole suite', () => {
    expect(gaps({ covers: ['a/b', 'a/b-c', 'a/b/y', 'a'] })).toEqual([
      'a/b/y has a confirmation, and no finding',
      'a has a confirmation, and no finding',
    ])
  })
})

describe('refusalRows', () => {
  it('groups the passed refusals by the last reason logged, without its times', () => {
    const refusal = (id, log, verdict = 'pass') => ({ id, verdict, expected: 'rejected', evidence: { log } })
    const cases = [
      refusal('a/b/x', ['refused: first', 'refused: expired at 2026-12-20T10:10:42Z', 'GET /']),
      refusal('a/b/y', ['refused: expired at 2026-12-20T11:00:00Z']),
      refusal('a/b/quiet', []),
      refusal('a/b/taken', ['refused: by another case'], 'fail'),
    ]
    expect(refusalRows({ rules: [{ cases }] }, '^refused: (.*)')).toEqual([
      ['`a/b/x`, `a/b/y`', '`expired at …`'],
      ['`a/b/quiet`', 'Nothing is logged.'],
    ])
  })
})

describe('findExamples', () => {
  it('names the file and the key of a mistake', () => {
    const parent = mkdtempSync(join(tmpdir(), 'interop-'))
    onTestFinished(() => rmSync(parent, { recursive: true }))
    mkdirSync(join(parent, 'rp'))
    writeFileSync(join(parent, 'rp/expected.json'), '{ "sdk": "x", "version": "1", "setup": "x", "drivers": [] }')
    expect(() => findExamples(parent)).toThrow(/expected\.json: .*drivers/s)
  })
})
