import { readFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { casesIn } from '../../reports/result.ts'
import { targetLines } from '../../reports/terminal/run.ts'
import { mergeShards } from '../files/merge.ts'
import { keepTrace, TRACES } from '../files/output.ts'
import { readResult } from '../files/read-result.ts'
import { conclude } from './conclude.ts'
import { print, printError, terminal } from './console.ts'

export async function mergeCommand(
  paths: string[],
  { out, verbose }: { out: string; verbose?: boolean },
): Promise<number> {
  const shards = paths.map(readResult)
  const merged = mergeShards(shards)
  for (const { file, result } of shards) {
    for (const { evidence } of casesIn(result.targets).map(({ testCase }) => testCase)) {
      if (!evidence.trace) continue
      // Only the name is taken from the file, so that a result cannot point outside its folder.
      const name = basename(evidence.trace)
      const zip = await readFile(join(dirname(file), TRACES, name)).catch(() => undefined)
      evidence.trace = zip && (await keepTrace(out, name, zip))
    }
  }
  for (const target of merged.targets) {
    print(...targetLines(terminal, target, { verbose }), '')
    if (target.error) printError(target.error)
  }
  return conclude(out, merged)
}
