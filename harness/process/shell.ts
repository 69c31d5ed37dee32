import { oneLine } from '../../reports/plain-text.ts'

/** A command line in which each word stays one word, whatever it holds. */
export const commandLine = (words: string[]): string =>
  words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${oneLine(word).replaceAll("'", `'\\''`)}'`)).join(' ')
