import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { formatted } from '../generated/format.ts'
import { runGauntlet } from './commands.ts'
import { confirmationGaps, differences, impactGaps, without } from './compare.ts'
import { type Example, ROOT, type Verdicts } from './examples.ts'

export const REPORTS = 'gauntlet-report/interop'

export interface VerifyOptions {
  runs: number
  update?: boolean
  quick?: boolean
}

export async function timed<T>(label: string, work: () => Promise<T>): Promise<T> {
  const began = performance.now()
  const outcome = await work()
  console.log(`${label}: ${Math.round((performance.now() - began) / 1000)} s`)
  return outcome
}

const BROWSER_SAMPLE = 4

function leftOut({ expected }: Example, driver: string, quick?: boolean): string[] {
  const { drivers, verdicts, firstDriverOnly = [], quickSample = 1 } = expected
  if (!quick) return driver === drivers[0] ? [] : firstDriverOnly
  const oneIn = quickSample * (driver === 'http' || drivers.length === 1 ? 1 : BROWSER_SAMPLE)
  const ids = Object.keys(Object.values(verdicts)[0] ?? {})
  return [...firstDriverOnly, ...ids.filter((_id, index) => index % oneIn !== 0)]
}

/** Runs one example with each of its drivers, and returns its problems. An update needs all runs to agree. */
export async function verify(example: Example, { runs, update, quick }: VerifyOptions): Promise<string[]> {
  const { name, file, expected } = example
  const problems: string[] = []
  let verdicts: Verdicts | undefined = update ? undefined : expected.verdicts
  for (let run = 1; run <= runs; run++) {
    for (const driver of expected.drivers) {
      const label = `${driver}-${run}`
      const skip = leftOut(example, driver, quick)
      const { verdicts: actual, causes } = await timed(`${name} ${label}`, () =>
        runGauntlet(example, driver, skip, join(ROOT, REPORTS, name, label)),
      )
      if (!verdicts) expected.causes = causes
      if (skip.length === 0 && !isDeepStrictEqual(causes, expected.causes)) problems.push(`${label}: the causes differ`)
      verdicts ??= actual
      const found = differences(without(verdicts, skip), without(actual, skip))
      problems.push(...found.map((difference) => `${label}: ${difference}`))
    }
  }
  if (update && problems.length > 0) return ['Not updated, because later runs differ from the first.', ...problems]
  if (update && verdicts) {
    console.log(`${name}: ${differences(expected.verdicts, verdicts).length} verdicts updated`)
    expected.verdicts = verdicts
    writeFileSync(file, formatted(file, JSON.stringify(expected, null, 2)))
  }
  return [...problems, ...confirmationGaps(expected), ...impactGaps(expected)]
}
