import { describe, expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
import { exitCodeOf } from '../reports/outcome.ts'
import { isFinding } from '../reports/result.ts'
import { MUTANTS, rowsOf, STOPPED_IN_CALIBRATION } from './testing/mutants.ts'
import { SETUPS } from './testing/setups.ts'

describe('a reference RP with one bug', () => {
  test.each(rowsOf(MUTANTS))('$setup: $flaw is caught by $ids', async ({ setup, flaw, ids }) => {
    const { cases } = await scoreReference({ ...SETUPS[setup], flaws: [flaw] }, { only: ids, workers: 1 })
    expect(ids.map((id) => cases[id]).filter(({ verdict }) => !isFinding(verdict))).toEqual([])
  })

  test.each(rowsOf(STOPPED_IN_CALIBRATION))('$setup: $flaw stops the run before $ids', async ({ setup, flaw, ids }) => {
    const { result, verdicts, target } = await scoreReference({ ...SETUPS[setup], flaws: [flaw] }, { only: ids })
    expect(target.error).toMatch(
      /^(A valid (login|presentation) failed at|The RP did not start|A call with a valid token failed)/,
    )
    expect(Object.values(verdicts)).toEqual(ids.map(() => 'inconclusive'))
    expect(exitCodeOf(result)).toBe(2)
  })
})
