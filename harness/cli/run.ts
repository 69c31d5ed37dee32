import { messageOf } from '../../base/setup-error.ts'
import { oneLine } from '../../reports/plain-text.ts'
import { BaselineFile } from '../baseline/baseline.ts'
import { DEFAULT_BASELINE } from '../baseline/file.ts'
import { loadConfig } from '../config/load.ts'
import type { RunOptions } from '../engine/run.ts'
import { conclude } from './conclude.ts'
import { print, printError, terminal } from './console.ts'
import { execute } from './execute.ts'

export interface RunFlags extends RunOptions {
  config?: string
  out: string
  verbose?: boolean
  baseline?: string
  updateBaseline?: boolean
}

export async function runCommand({ baseline: given, updateBaseline, ...flags }: RunFlags): Promise<number> {
  const config = await loadConfig(flags.config, [...(flags.only ?? []), ...(flags.skip ?? [])])
  const path = given ?? (updateBaseline ? DEFAULT_BASELINE : undefined)
  const baseline = path === undefined ? undefined : new BaselineFile(path, config.targets, { mayBeNew: updateBaseline })
  const result = await execute(config, flags, baseline)
  let updateFailed = false
  if (baseline && updateBaseline) {
    try {
      if (result.targets.some(({ error }) => error)) throw new Error('the run did not finish.')
      const { added, removed } = await baseline.update(result)
      print(
        `Updated ${oneLine(baseline.path)}: ${added} added, ${removed} removed.${added > 0 ? ' Give each new entry its reason.' : ''}`,
      )
    } catch (error) {
      updateFailed = true
      printError(`The baseline was left as it is: ${messageOf(error)}`)
    }
  }
  const exitCode = await conclude(flags.out, baseline?.applyTo(result) ?? result)
  if (!flags.verbose && result.targets.some(({ causes }) => causes?.length))
    print(terminal.colors.dim('The report has the evidence of each finding, and --verbose prints it.'))
  return exitCode || (updateFailed ? 2 : 0)
}
