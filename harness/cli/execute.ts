import { mkdtemp } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { messageOf, SetupError } from '../../mock-op/setup-error.ts'
import type { Result } from '../../reports/result.ts'
import type { LoadedConfig } from '../config/load.ts'
import { writePartial, writeReports } from '../output.ts'
import { Run, type RunOptions } from '../run.ts'
import { print, printError, terminal } from './console.ts'
import { interruption } from './interrupt.ts'
import { createProgress } from './progress.ts'

const CHECKPOINT_MS = 2000

/** Runs a config from the command line: with progress, an orderly stop on signals, and checkpoints in `out`. */
export async function execute(config: LoadedConfig, options: RunOptions & { out: string }): Promise<Result> {
  const shownErrors = new Set<string>()
  const progress = createProgress((target) => {
    // After an interruption, each remaining target has the same error and nothing else to show.
    if (target.error && shownErrors.has(target.error)) return
    print(...terminal.target(target), '')
    if (!target.error) return
    shownErrors.add(target.error)
    printError(target.error)
  })
  const run = new Run(config, { ...options, progress, signal: interruption() })
  // The first checkpoint also finds an unwritable folder before any time is spent.
  let writing = writePartial(options.out, run.result())
  await writing
  const checkpoints = setInterval(() => {
    writing = writing.then(() => writePartial(options.out, run.result())).catch(() => {})
  }, CHECKPOINT_MS)
  try {
    return await run.execute()
  } finally {
    clearInterval(checkpoints)
    await writing
  }
}

/** When the folder has become unwritable, the result is kept somewhere else before the error is raised. */
export async function saveReports(out: string, result: Result): Promise<void> {
  try {
    await writeReports(out, result)
  } catch (error) {
    const spare = await mkdtemp(join(tmpdir(), 'gauntlet-report-'))
    await writeReports(spare, result)
    throw new SetupError(`${messageOf(error)}\nThe reports are in ${spare} instead.`)
  }
}
