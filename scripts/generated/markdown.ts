const cell = (text: string): string => text.replaceAll('|', '\\|').replaceAll('<', '&lt;')

export const table = (head: string[], rows: string[][]): string =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n')

export const code = (text: string): string => `\`${text}\``

const MARK = '<!-- `npm run docs` writes what follows. -->'

/** Keeps the written top of a page, and replaces the rest. */
export const belowMark = (page: string, generated: string): string => `${page.split(MARK)[0]}${MARK}\n\n${generated}\n`
