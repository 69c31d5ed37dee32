import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { FLAWS } from '../examples/reference-rp/flaws/all.ts'
import { ROOT } from '../harness/testing/reference.ts'
import { catalogue } from './catalogue.ts'
import { casesOf } from './entries.ts'
import { FIELD_REPORTS } from './testing/field-reports.ts'
import { MUTANTS, rowsOf, STOPPED_IN_CALIBRATION } from './testing/mutants.ts'

const everyCase = casesOf(catalogue).map(({ id }) => id)
const mutants = [...rowsOf(MUTANTS), ...rowsOf(STOPPED_IN_CALIBRATION)]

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
