import { causesIn, describeCounts, IMPACT_TONES, type ShownCause } from '../causes.ts'
import { groupBy } from '../findings.ts'
import { oneLine, plural } from '../plain-text.ts'
import { casesIn, needsAttention, type TargetResult } from '../result.ts'
import type { Terminal } from './terminal.ts'

/** So that a target takes about one screen. */
const MAX = { explained: 3, listed: 12, doubts: 3, ids: 3 }

function listed(ids: string[]): string {
  const more = ids.length - MAX.ids
  return ids.slice(0, MAX.ids).join(', ') + (more > 0 ? ` and ${more} more` : '')
}

function headline(terminal: Terminal, cause: ShownCause): string {
  const { bold, dim } = terminal.colors
  const { impact, verdict, title, isKnown } = cause
  const label = terminal.paint(impact ? IMPACT_TONES[impact] : verdict, (impact ?? verdict).padEnd(9))
  const counts = dim(`(${describeCounts(cause)}${isKnown ? ', known' : ''})`)
  return `  ${terminal.mark(verdict)} ${bold(label)} ${oneLine(title)} ${counts}`
}

function explanation(terminal: Terminal, { usableBy, fix, findings }: ShownCause): string[] {
  const rules = [...groupBy(findings, ({ rule }) => rule.id)]
  const ids = rules.map(([rule, [first, second]]) => (second ? rule : first.testCase.id))
  return [
    ...terminal.field('Usable by', usableBy ? [usableBy] : []),
    ...terminal.field('Fix', [fix]),
    ...terminal.field('Cases', [listed(ids)]),
  ]
}

/** The worst causes with their fixes, and the rest in a line each. */
export function causeLines(terminal: Terminal, target: TargetResult): string[] {
  const causes = causesIn(target)
  const explained = causes.filter(({ isKnown }) => !isKnown).slice(0, MAX.explained)
  const shown = causes.filter((cause, index) => index < MAX.listed || explained.includes(cause))
  const more = causes.length - shown.length
  return [
    ...shown.flatMap((cause) => [
      headline(terminal, cause),
      ...(explained.includes(cause) ? explanation(terminal, cause) : []),
    ]),
    ...(more > 0 ? [terminal.colors.dim(`  And ${plural(more, 'more cause')}.`)] : []),
    ...(causes.length > 0 ? [''] : []),
  ]
}

/** The inconclusive cases, by how their reasons begin. */
export function doubtLines(terminal: Terminal, target: TargetResult): string[] {
  const cases = casesIn([target])
    .map(({ testCase }) => testCase)
    .filter((testCase) => testCase.verdict === 'inconclusive' && needsAttention(testCase, target.error))
  const groups = [...groupBy(cases, ({ reason }) => reason.slice(0, 40)).values()]
  const more = groups.slice(MAX.doubts).flat().length
  return [
    ...groups
      .slice(0, MAX.doubts)
      .flatMap((group) => [
        `  ${terminal.mark('inconclusive')} ${plural(group.length, 'case')} inconclusive: ${oneLine(listed(group.map(({ id }) => id)))}`,
        ...terminal.field('Why', [group[0].reason]),
      ]),
    ...(more > 0 ? [terminal.colors.dim(`  And ${more} more inconclusive.`)] : []),
    ...(cases.length > 0 ? [''] : []),
  ]
}
