import { randomUUID } from 'node:crypto'
import { mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { codeOf, messageOf, SetupError } from '../../base/setup-error.ts'

/** Writes beside the file and then renames, so that a reader finds the old content or the new, and never half. */
export async function writeAtomically(file: string, content: string | Uint8Array): Promise<void> {
  const draft = join(dirname(file), `.${basename(file)}.${randomUUID()}.tmp`)
  try {
    await mkdir(dirname(file), { recursive: true })
    await writeFile(draft, content, { flush: true })
    await rename(draft, file)
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {})
    throw new SetupError(
      `Cannot write ${file} (${codeOf(error) ?? messageOf(error)}). Make its folder writable, or pick another.`,
    )
  }
}
