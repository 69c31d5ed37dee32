import { beforeAll, describe, expect, test } from 'vitest'
import { isFailure } from '../reports/outcome.ts'
import { oneLine, printable } from '../reports/plain-text.ts'
import { caseFacts } from '../reports/record.ts'
import { casesIn, type Placed, type Result } from '../reports/result.ts'
import type { Config } from './config/schema.ts'
import { loaded, prepare, type RunOptions } from './engine/checked-run.ts'

// The harness bounds every step itself.
const NO_TIMEOUT = 2 ** 31 - 1

function failure(placed: Placed): Error {
  const { verdict, reason } = placed.testCase
  const facts = caseFacts(placed).filter(([label]) => ['Cause', 'Impact', 'Sent', 'Requires', 'Fix'].includes(label))
  const lines = [`${verdict}: ${reason}`, ...facts.map(([label, value]) => `${label}: ${value}`)]
  return new Error(lines.map(oneLine).join('\n'))
}

/**
 * Declares one test for each case. A `fail` or an `inconclusive` fails its test. A `warn`, a `note` and a known
 * failure are skipped with their reason, so that only a pass counts as one. With `failOn`, a finding's impact decides
 * whether it fails.
 */
export async function describeCases(config: Config | string, options: RunOptions = {}): Promise<void> {
  const { run, execute } = prepare(await loaded(config, options), options)
  describe('oidc-gauntlet', () => {
    let result: Result
    beforeAll(async () => {
      result = await execute()
    }, NO_TIMEOUT)

    for (const [index, planned] of run.result().targets.entries()) {
      describe(planned.name, () => {
        test('is scored to the end', () => {
          const { error, rules = [] } = result.targets[index] ?? {}
          if (error) throw new Error(printable(error))
          expect(
            rules.some(({ verdict }) => verdict !== 'skip'),
            'at least one case applies',
          ).toBe(true)
        })
        for (const [position, { testCase }] of casesIn([planned]).entries()) {
          test(testCase.id, (context) => {
            const placed = casesIn(result.targets.slice(index, index + 1))[position] as Placed
            const { verdict, known, reason } = placed.testCase
            if (known) context.skip(oneLine(`known ${verdict}: ${known.reason}`))
            else if (isFailure(placed.testCase, result) || verdict === 'inconclusive') throw failure(placed)
            else if (verdict !== 'pass') context.skip(oneLine(`${verdict}: ${reason}`))
          })
        }
      })
    }
    if (options.baseline) test('the baseline still holds', () => expect(result.baseline?.problems).toEqual([]))
  })
}
