import { type Change, diffResults } from '../../reports/diff.ts'
import { oneLine, printable } from '../../reports/plain-text.ts'
import type { Verdict } from '../../reports/result.ts'
import { readResult } from '../files/read-result.ts'
import { print, terminal } from './console.ts'

const { bold, dim } = terminal.colors

const shown = (verdict?: Verdict): string => (verdict ? terminal.paint(verdict) : dim('absent'))

function section(title: string, changes: Change[]): string[] {
  const lines = changes.flatMap(({ target, id, from, to, reason, impact }) => [
    `  ${dim(oneLine(target))} ${oneLine(id)}: ${shown(from)} → ${shown(to)}${impact ? ` (${impact} impact)` : ''}`,
    ...(reason && to !== 'pass' ? [dim(`      ${oneLine(reason)}`)] : []),
  ])
  return changes.length > 0 ? [bold(title), ...lines, ''] : []
}

export async function diffCommand(older: string, newer: string, { json }: { json?: boolean }): Promise<number> {
  const diff = diffResults(readResult(older).result, readResult(newer).result)
  const { regressions, fixes, others } = diff
  if (json) print(printable(JSON.stringify(diff, null, 2)))
  else {
    print(
      ...section('Regressions', regressions),
      ...section('Fixes', fixes),
      ...section('Other changes', others),
      `${regressions.length} regressed, ${fixes.length} fixed, ${others.length} otherwise changed.`,
    )
  }
  return regressions.length > 0 ? 1 : 0
}
