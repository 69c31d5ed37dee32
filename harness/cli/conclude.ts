import { appendFile, mkdtemp } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import { renderMarkdown } from '../../reports/markdown.ts'
import { exitCodeOf } from '../../reports/outcome.ts'
import { oneLine } from '../../reports/plain-text.ts'
import type { Result } from '../../reports/result.ts'
import { outcomeLines, summaryLine } from '../../reports/terminal/run.ts'
import { writeReports } from '../files/output.ts'
import { print, printError, terminal } from './console.ts'

/** When the folder has become unwritable, the reports are kept somewhere else before the error is raised. */
export async function saveReports(out: string, result: Result): Promise<void> {
  try {
    await writeReports(out, result)
  } catch (error) {
    const spare = await mkdtemp(join(tmpdir(), 'gauntlet-report-'))
    await writeReports(spare, result)
    throw new SetupError(`${messageOf(error)}\nThe reports are in ${spare} instead.`)
  }
  print(summaryLine(terminal, result), `Report: ${oneLine(join(out, 'index.html'))}`)
}

/** Prints the outcome, writes the reports, and returns the exit code. */
export async function conclude(out: string, result: Result): Promise<number> {
  print(...outcomeLines(terminal, result))
  await saveReports(out, result)
  const jobSummary = process.env.GITHUB_STEP_SUMMARY
  if (jobSummary) {
    await appendFile(jobSummary, `${renderMarkdown(result)}\n`).catch((error) =>
      printError(`Cannot add to the job summary: ${messageOf(error)}`),
    )
  }
  return exitCodeOf(result)
}
