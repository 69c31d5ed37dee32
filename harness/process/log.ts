import type { Readable } from 'node:stream'
import { clock } from '../../mock-op/state/events.ts'
import { shortened } from '../../reports/plain-text.ts'

const MAX_LINES = 2000
const MAX_LINE_LENGTH = 1000

/** The newest lines that the RP printed. It cannot grow, however much that is. */
export class RpLog {
  #lines: { at: number; text: string }[] = []

  follow(stream: Readable): void {
    let unfinished = ''
    stream.setEncoding('utf8')
    stream.on('data', (chunk: string) => {
      const lines = (unfinished + chunk).split('\n')
      unfinished = (lines.pop() ?? '').slice(0, MAX_LINE_LENGTH + 1)
      for (const line of lines.slice(-MAX_LINES)) this.add(line)
    })
    stream.on('end', () => this.add(unfinished))
  }

  add(line: string): void {
    if (line.trim() === '') return
    // The copy lets go of the large chunk that a slice would keep alive.
    const text = Buffer.from(shortened(line.trimEnd(), MAX_LINE_LENGTH)).toString()
    if (this.#lines.push({ at: clock(), text }) > 2 * MAX_LINES) this.#lines = this.#lines.slice(-MAX_LINES)
  }

  /** For an error message. */
  tail(): string[] {
    return this.#lines.slice(-12).map(({ text }) => text)
  }

  /** At most `limit` lines. The first and the last say most, as in a stack trace. */
  since(time: number, limit: number): string[] {
    const lines = this.#lines.filter(({ at }) => at >= time).map(({ text }) => text)
    if (lines.length <= limit) return lines
    const half = Math.floor(limit / 2)
    return [...lines.slice(0, half), `[${lines.length - 2 * half} lines left out]`, ...lines.slice(-half)]
  }
}
