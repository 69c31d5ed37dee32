import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { SetupError } from '../../base/setup-error.ts'
import type { Result } from '../../reports/result.ts'
import { RESULT_FORMAT, resultSchema } from '../../reports/result-schema.ts'
import { type DataFile, inMemory } from './data-file.ts'
import { checkFormat, validated } from './schema-problems.ts'
import { readTextFile } from './text-file.ts'

const MAX_RESULT_BYTES = 256 * 2 ** 20

export function parseResult(text: string, name: string): Result {
  let file: DataFile
  try {
    file = inMemory(JSON.parse(text), name)
  } catch {
    throw new SetupError(`${name} is not JSON, or is cut short. Give the result.json of a run.`)
  }
  checkFormat(file, RESULT_FORMAT, 'a result')
  return validated(resultSchema, file.value, file)
}

/** A result file, or the folder that holds one. */
export function readResult(path: string): { file: string; result: Result } {
  const file = existsSync(join(path, 'result.json')) ? join(path, 'result.json') : path
  return { file, result: parseResult(readTextFile(file, MAX_RESULT_BYTES), file) }
}
