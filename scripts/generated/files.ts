import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { baselineSchema } from '../../harness/baseline/file.ts'
import { configSchema } from '../../harness/config/schema.ts'
import { resultSchema } from '../../reports/result-schema.ts'
import { ROOT } from '../interop/examples.ts'
import { formatted } from './format.ts'
import { belowMark } from './markdown.ts'
import { configPage, oidfPage, rulesPage } from './pages.ts'
import { jsonSchemaOf } from './schemas.ts'

export const pathOf = (name: string): string => join(ROOT, name)

/** What each generated file should hold, by its path from the root. */
export function generatedFiles(): Record<string, string> {
  const schemas = { config: configSchema, result: resultSchema, baseline: baselineSchema }
  const pages = { rules: rulesPage(), oidf: oidfPage(), config: configPage(jsonSchemaOf(configSchema)) }
  return Object.fromEntries([
    ...Object.entries(schemas).map(([name, schema]) => [
      `schemas/${name}.schema.json`,
      `${JSON.stringify(jsonSchemaOf(schema), null, 2)}\n`,
    ]),
    ...Object.entries(pages).map(([name, text]) => [
      `docs/${name}.md`,
      formatted(pathOf(`docs/${name}.md`), belowMark(readFileSync(pathOf(`docs/${name}.md`), 'utf8'), text)),
    ]),
  ])
}
