import { describe, expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
import { catalogue } from './catalogue.ts'
import { casesOf } from './entries.ts'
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
