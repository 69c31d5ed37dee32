import { join } from 'node:path'
import { oneLine } from '../../reports/plain-text.ts'
import { casesIn } from '../../reports/result.ts'
import { exitCodeOf } from '../../reports/score.ts'
import { loadConfig } from '../config/load.ts'
import type { RunOptions } from '../run.ts'
import { print, printError, terminal } from './console.ts'
import { execute, saveReports } from './execute.ts'

export interface RunFlags extends RunOptions {
  config?: string
  out: string
}

export async function runCommand(flags: RunFlags): Promise<number> {
  const result = await execute(await loadConfig(flags.config), flags)
  await saveReports(flags.out, result)
  print(terminal.summary(result), `Result: ${oneLine(join(flags.out, 'result.json'))}`)
  if (casesIn(result.targets).every(({ testCase }) => testCase.verdict === 'skip')) {
    printError('None of the selected cases applies to this RP, so nothing was tested.')
  }
  return exitCodeOf(result)
}
