import { setFlagsFromString } from 'node:v8'
import type { Result } from '../../reports/result.ts'
import { targetLines } from '../../reports/terminal/run.ts'
import type { BaselineFile } from '../baseline/baseline.ts'
import type { LoadedConfig } from '../config/load.ts'
import { Run, type RunOptions } from '../engine/run.ts'
import { writePartial } from '../files/output.ts'
import { print, printError, terminal } from './console.ts'
import { interruption } from './interrupt.ts'
import { createProgress } from './progress.ts'

const CHECKPOINT_MS = 2000

/** Runs a config from the command line: with progress, an orderly stop on signals, and checkpoints in `out`. */
export async function execute(
  config: LoadedConfig,
  options: RunOptions & { out: string; verbose?: boolean; quiet?: boolean },
  baseline?: BaselineFile,
): Promise<Result> {
  // By default V8 lets garbage grow to four times the live heap before it collects.
  setFlagsFromString('--heap-growing-percent=50')
  const shownErrors = new Set<string>()
  const progress = createProgress(options, (target) => {
    // After an interruption, each remaining target has the same error and nothing else to show.
    if (target.error && shownErrors.has(target.error)) return
    const [marked = target] = baseline?.applyTo({ ...run.result(), targets: [target] }).targets ?? []
    print(...targetLines(terminal, marked, options), '')
    if (!target.error) return
    shownErrors.add(target.error)
    printError(target.error)
  })
  const run: Run = new Run(config, { ...options, progress, signal: interruption() })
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
