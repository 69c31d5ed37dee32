import { execFileSync } from 'node:child_process'
import { join, relative } from 'node:path'
import { ROOT } from '../interop/examples.ts'

const BIOME = join(ROOT, 'node_modules/@biomejs/biome/bin/biome')

/** The text as the linter wants it in that file. */
export const formatted = (file: string, text: string): string =>
  execFileSync(process.execPath, [BIOME, 'format', `--stdin-file-path=${relative(ROOT, file)}`], {
    cwd: ROOT,
    input: text,
    encoding: 'utf8',
  })
