import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { REPORT_FILES } from '../../reports/files.ts'
import { casesIn, type Result } from '../../reports/result.ts'
import { writeAtomically } from './write-file.ts'

export const TRACES = 'traces'
const PARTIAL = 'result.partial.json'
const TRACE_ENDING = '.trace.zip'

const asJson = (result: Result): string => `${JSON.stringify(result, null, 2)}\n`

/** Keeps what is finished, in case the harness is killed. An earlier result.json stays as it is until the end. */
export const writePartial = (folder: string, result: Result): Promise<void> =>
  writeAtomically(join(folder, PARTIAL), asJson(result))

/** Returns the path of the trace from the folder. */
export async function keepTrace(folder: string, name: string, zip: Uint8Array): Promise<string> {
  const path = `${TRACES}/${name.replace(TRACE_ENDING, '').replace(/[^\w-]+/g, '_')}${TRACE_ENDING}`
  await writeAtomically(join(folder, path), zip)
  return path
}

async function removeUnusedTraces(folder: string, { targets }: Result): Promise<void> {
  const used = new Set(casesIn(targets).map(({ testCase }) => testCase.evidence.trace))
  for (const name of await readdir(join(folder, TRACES)).catch(() => [])) {
    if (name.endsWith(TRACE_ENDING) && !used.has(`${TRACES}/${name}`)) await rm(join(folder, TRACES, name))
  }
}

export async function writeReports(folder: string, result: Result): Promise<void> {
  await writeAtomically(join(folder, 'result.json'), asJson(result))
  await Promise.all(
    Object.entries(REPORT_FILES).map(([name, render]) => writeAtomically(join(folder, name), render(result))),
  )
  await Promise.all([rm(join(folder, PARTIAL), { force: true }), removeUnusedTraces(folder, result)])
}
