import { loadConfig } from '../harness/config/load.ts'
import { Run, type RunOptions } from '../harness/engine/run.ts'
import { silentProgress } from '../harness/engine/run-settings.ts'
import { writeReports } from '../harness/files/output.ts'
import { casesIn } from '../reports/result.ts'
import { catalogue } from '../suites/catalogue.ts'
import { type CatalogueEntry, casesOf, selects } from '../suites/entries.ts'
import { needsSecondBrowser } from '../suites/kit/rp/scenarios/two-browsers.ts'
import { isExclusive } from '../suites/kit/rule.ts'
import { type App, configOf } from './apps.ts'

/** The cases that a plain script could make too. The TLS cases are left out, which a signature finding would bring. */
export const singleLogins = (selector: string): CatalogueEntry[] =>
  casesOf(catalogue).filter(
    ({ id, testCase }) => selects(selector, id) && !isExclusive(testCase) && !needsSecondBrowser(testCase.scenario),
  )

/**
 * Milliseconds a case, from the end of calibration until the reports are written, so that confirmations, controls,
 * shut-down and reports count. Also returns the cases that applied.
 */
export async function timeCases(
  app: App,
  entries: CatalogueEntry[],
  options: Pick<RunOptions, 'driver'> & { out: string },
): Promise<{ ms: number; ran: CatalogueEntry[] }> {
  let began = 0
  const planned = (): void => {
    began = performance.now()
  }
  const selection = { only: entries.map(({ id }) => id), skip: ['transport/tls'] }
  const run = new Run(await loadConfig(configOf(app)), {
    ...options,
    ...selection,
    progress: { ...silentProgress, planned },
  })
  const result = await run.execute()
  await writeReports(options.out, result)
  const ms = performance.now() - began
  const verdicts = new Map(casesIn(result.targets).map(({ testCase }) => [testCase.id, testCase.verdict]))
  const unclear = entries.find(({ id }) => verdicts.get(id) === 'inconclusive')
  if (unclear) throw new Error(`${unclear.id} is inconclusive on ${app.folder}. ${result.targets[0]?.error ?? ''}`)
  const ran = entries.filter(({ id }) => verdicts.get(id) !== 'skip')
  return { ms: ms / ran.length, ran }
}
