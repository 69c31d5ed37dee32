import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { Result } from '../reports/result.ts'
import { writeAtomically } from './write-file.ts'

const PARTIAL = 'result.partial.json'

const asJson = (result: Result): string => `${JSON.stringify(result, null, 2)}\n`

/** Keeps what is finished, in case the harness is killed. An earlier result.json stays as it is until the end. */
export const writePartial = (folder: string, result: Result): Promise<void> =>
  writeAtomically(join(folder, PARTIAL), asJson(result))

export async function writeReports(folder: string, result: Result): Promise<void> {
  await writeAtomically(join(folder, 'result.json'), asJson(result))
  await rm(join(folder, PARTIAL), { force: true })
}
