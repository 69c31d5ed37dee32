import { stripVTControlCharacters } from 'node:util'
import { describe, expect, it } from 'vitest'
import { oneLine } from '../plain-text.ts'
import { casesIn, type Result } from '../result.ts'
import { forAnyResult, UNPRINTABLE } from '../testing/arbitrary.ts'
import { summaryLine, targetLines } from './run.ts'
import { Terminal } from './terminal.ts'

function linesOf(result: Result, color: boolean): string[] {
  const terminal = new Terminal({ color, columns: 80 })
  return [
    ...result.targets.flatMap((target) =>
      [true, false].flatMap((verbose) => targetLines(terminal, target, { verbose })),
    ),
    summaryLine(terminal, result),
  ]
}

describe('Terminal, for any result', () => {
  it('lets no text steer the terminal or start a line', () => {
    forAnyResult((result) => {
      const text = linesOf(result, false).join('')
      expect(text).not.toMatch(UNPRINTABLE)
      expect(text).not.toContain('\n')
    })
  })

  it('says the same with and without colour', () => {
    forAnyResult((result) => {
      expect(linesOf(result, true).map(stripVTControlCharacters)).toEqual(linesOf(result, false))
    })
  })

  it('details each inconclusive case, and each failure that the baseline does not list, of a target that finished', () => {
    forAnyResult((result) => {
      const lines = linesOf(result, false).map((line) => line.replace(/ \(flaky\)$/, ''))
      const expected = casesIn(result.targets.filter(({ error }) => !error))
        .filter(({ testCase }) => ['fail', 'inconclusive'].includes(testCase.verdict) && !testCase.known)
        .map(({ testCase }) => `    ${testCase.verdict} ${oneLine(testCase.id)}`)
      expect(lines).toEqual(expect.arrayContaining(expected))
    })
  })
})
