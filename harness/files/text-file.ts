import { readFileSync, statSync } from 'node:fs'
import { codeOf, messageOf, SetupError } from '../../base/setup-error.ts'

function encodingOf([first, second]: Uint8Array): string {
  // Without a byte-order mark, UTF-16 still shows in the zero half of its first ASCII character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be'
  return 'utf-8'
}

/** Text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = new TextDecoder(encodingOf(bytes))
    .decode(bytes)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\n?/g, '\n')
  const bad = text.search(/[\uFFFD\0]/)
  if (bad < 0) return text
  throw new SetupError(
    `${name}:${text.slice(0, bad).split('\n').length} is not UTF-8 or UTF-16 text. Save it as UTF-8.`,
  )
}

function readBytes(file: string, maxBytes: number): Buffer {
  try {
    const stats = statSync(file)
    if (!stats.isFile()) throw new SetupError(`${file} is not a file. Give the path of one.`)
    if (stats.size > maxBytes)
      throw new SetupError(`${file} is over the limit of ${maxBytes / 2 ** 20} MiB. Is it the right file?`)
    return readFileSync(file)
  } catch (error) {
    if (error instanceof SetupError) throw error
    throw new SetupError(
      codeOf(error) === 'ENOENT'
        ? `${file} does not exist. Check the path.`
        : `Cannot read ${file}: ${messageOf(error)}`,
    )
  }
}

export const readTextFile = (file: string, maxBytes: number): string => decodeText(readBytes(file, maxBytes), file)
