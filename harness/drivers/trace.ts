import { isUtf8 } from 'node:buffer'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { unzipSync, zipSync } from 'fflate'
import type { BrowserContext } from 'playwright'
import { withTemporaryFolder } from '../files/temporary-folder.ts'

type Redact = (text: string) => string

/** Cookies go by their place, whatever their length, and all other text by its content. */
function redactEvent(line: string, redact: Redact): string {
  const event = JSON.parse(line, function (this: { name?: unknown }, key, value) {
    if (key === 'cookies') return []
    if (typeof value !== 'string') return value
    return key === 'value' && /^(set-)?cookie$/i.test(String(this.name)) ? '[redacted]' : redact(value)
  })
  return JSON.stringify(event)
}

function redactEntry(name: string, bytes: Uint8Array, redact: Redact): Uint8Array {
  if (!isUtf8(bytes)) return bytes
  const text = Buffer.from(bytes).toString()
  if (!/\.(trace|network)$/.test(name)) return Buffer.from(redact(text))
  return Buffer.from(
    text
      .split('\n')
      .map((line) => line && redactEvent(line, redact))
      .join('\n'),
  )
}

/** With no film strip, since a picture cannot be redacted. */
export const startTrace = (context: BrowserContext): Promise<unknown> =>
  context.tracing.start({ snapshots: true, screenshots: false })

export function stopTrace(context: BrowserContext, redact: Redact): Promise<Uint8Array> {
  return withTemporaryFolder(async (folder) => {
    const path = join(folder, 'trace.zip')
    await context.tracing.stop({ path })
    const entries = Object.entries(unzipSync(await readFile(path)))
    return zipSync(Object.fromEntries(entries.map(([name, bytes]) => [name, redactEntry(name, bytes, redact)])))
  })
}
