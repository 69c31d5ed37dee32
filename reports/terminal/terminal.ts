import picocolors from 'picocolors'
import { oneLine } from '../plain-text.ts'
import type { Verdict } from '../result.ts'

export interface TerminalStyle {
  color: boolean
  columns: number
}

type Colors = ReturnType<typeof picocolors.createColors>

const MARKS = {
  pass: ['✓', 'green'],
  fail: ['✗', 'red'],
  warn: ['!', 'yellow'],
  note: ['i', 'cyan'],
  skip: ['-', 'dim'],
  inconclusive: ['?', 'magenta'],
} as const

const LABEL_WIDTH = 10

function wrap(text: string, width: number): string[] {
  const lines: string[] = []
  for (const word of oneLine(text).split(' ')) {
    const last = lines.at(-1)
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`
    else lines.push(word)
  }
  return lines
}

/** Colours, marks and wrapping for a terminal or a CI log. */
export class Terminal {
  readonly colors: Colors
  readonly #columns: number

  constructor({ color, columns }: TerminalStyle) {
    this.colors = picocolors.createColors(color)
    this.#columns = Math.min(Math.max(columns, 60), 120)
  }

  paint(verdict: Verdict, text: string = verdict): string {
    return this.colors[MARKS[verdict][1]](text)
  }

  mark(verdict: Verdict): string {
    return this.paint(verdict, MARKS[verdict][0])
  }

  wrap(text: string, indent: number): string[] {
    return wrap(text, this.#columns - indent)
  }

  /** A label, and beside it lines that are wrapped unless they are to be copied. */
  field(label: string, lines: string[], { verbatim = false } = {}): string[] {
    const wrapped = lines.flatMap((line) => (verbatim ? oneLine(line) : this.wrap(line, LABEL_WIDTH + 4)))
    return wrapped.map((line, index) => `    ${this.colors.dim((index === 0 ? label : '').padEnd(LABEL_WIDTH))}${line}`)
  }
}
