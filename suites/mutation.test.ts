import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { FLAWS } from '../examples/reference-rp/flaws/all.ts'
import { ROOT, scoreReference } from '../harness/testing/reference.ts'
import { exitCodeOf } from '../reports/outcome.ts'
import { isFinding } from '../reports/result.ts'
import { casesOf, catalogue } from './catalogue.ts'
import { FIELD_REPORTS } from './testing/field-reports.ts'
import { MUTANTS, rowsOf, STOPPED_IN_CALIBRATION } from './testing/mutants.ts'
import { SETUPS } from './testing/setups.ts'

const everyCase = casesOf(catalogue).map(({ id }) => id)
const mutants = [...rowsOf(MUTANTS), ...rowsOf(STOPPED_IN_CALIBRATION)]

describe('the strict reference RP', () => {
  const runs = new Map()
  const strict = (setup) =>
    runs.get(setup) ?? runs.set(setup, scoreReference(SETUPS[setup], { only: SETUPS[setup].only })).get(setup)
  // The two lean setups leave out PKCE, which is a finding of its own.
  const allowed = (setup) => (setup.endsWith('-only') ? /request\/pkce|code-injected/ : /^$/)

  test.each(Object.keys(SETUPS))('passes all that applies to it: %s', async (setup) => {
    const { unpassed, target } = await strict(setup)
    expect(target.error).toBeUndefined()
    expect(unpassed.filter((line) => !allowed(setup).test(line))).toEqual([])
  })

  test('passes every case in some setup', async () => {
    const passed = new Set()
    for (const setup of Object.keys(SETUPS)) {
      for (const [id, verdict] of Object.entries((await strict(setup)).verdicts)) if (verdict === 'pass') passed.add(id)
    }
    expect(everyCase.filter((id) => !passed.has(id))).toEqual([])
  })

  test("passes, in each mutant's own setup, the cases that are to catch that mutant", async () => {
    for (const { setup, flaw, ids } of mutants) {
      const { verdicts } = await strict(setup)
      expect(
        ids.filter((id) => verdicts[id] !== 'pass'),
        flaw,
      ).toEqual([])
    }
  })

  test.each(['hybrid', 'implicit'])(
    'meets the same ID token cases in the %s flow as in the code flow',
    async (setup) => {
      const ran = ({ verdicts }) =>
        Object.keys(verdicts).filter(
          (id) => /^id-token\/(?!acr|auth-time|present\/missing-without)/.test(id) && verdicts[id] === 'pass',
        )
      expect(ran(await strict(setup))).toEqual(ran(await strict('code')))
    },
  )
})

describe('a reference RP with one bug', () => {
  test.each(rowsOf(MUTANTS))('$flaw is caught by $ids', async ({ setup, flaw, ids }) => {
    const { cases } = await scoreReference({ ...SETUPS[setup], flaws: [flaw] }, { only: ids, workers: 1 })
    expect(ids.map((id) => cases[id]).filter(({ verdict }) => !isFinding(verdict))).toEqual([])
  })

  test.each(rowsOf(STOPPED_IN_CALIBRATION))('$flaw stops the run before $ids', async ({ setup, flaw, ids }) => {
    const { result, verdicts, target } = await scoreReference({ ...SETUPS[setup], flaws: [flaw] }, { only: ids })
    expect(target.error).toMatch(/^(A valid login failed at|A call with a valid token failed)/)
    expect(Object.values(verdicts)).toEqual(ids.map(() => 'inconclusive'))
    expect(exitCodeOf(result)).toBe(2)
  })

  test('every case has a mutant', () => {
    const tripped = new Set(mutants.flatMap(({ ids }) => ids))
    expect(everyCase.filter((id) => !tripped.has(id))).toEqual([])
  })

  test('every flaw is a mutant, or has a test of its own', () => {
    const others = ['tls-unchecked-for-tokens', 'session-lifetime-ignored']
    expect(new Set([...mutants.map(({ flaw }) => flaw), ...others])).toEqual(new Set(Object.keys(FLAWS)))
  })

  test('every field report has a mutant that a case catches', () => {
    const caught = rowsOf(MUTANTS).map(({ flaw }) => flaw)
    expect(
      Object.values(FIELD_REPORTS)
        .flatMap((flaws) => flaws.split(' '))
        .filter((flaw) => !caught.includes(flaw)),
    ).toEqual([])
  })

  test('no mutant knows which case it is in', () => {
    const folder = `${ROOT}examples/reference-rp`
    const source = readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => readFileSync(`${folder}/${file}`, 'utf8'))
      .join()
    expect(catalogue.filter(({ id }) => source.includes(`${id}/`))).toEqual([])
    expect(source).not.toMatch(/gauntlet/i)
  })
})
