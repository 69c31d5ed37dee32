import { printable } from '../../reports/plain-text.ts'
import { Terminal } from '../../reports/terminal/terminal.ts'

const { stdout, stderr, env } = process

export const isLive = Boolean(stdout.isTTY) && !env.CI && env.TERM !== 'dumb'

const color = !env.NO_COLOR && (env.FORCE_COLOR === undefined ? isLive : env.FORCE_COLOR !== '0')

export const terminal = new Terminal({ color, columns: stdout.columns || 120 })

/** For lines that are already safe to show. */
export function print(...lines: string[]): void {
  stdout.write(`${lines.join('\n')}\n`)
}

/** Indented after the first line, so that no line of an RP's can pass for a command to a CI runner. */
export function printError(message: string): void {
  stderr.write(`${terminal.paint('fail', 'Error:')} ${printable(message).replaceAll('\n', '\n  ')}\n`)
}
