import { findingTitle } from '../causes.ts'
import { describeChanges } from '../changes.ts'
import { oneLine } from '../plain-text.ts'
import { describeImpact } from '../record.ts'
import { type CaseResult, isFinding, needsAttention, type RuleResult, type TargetResult } from '../result.ts'
import { countVerdicts } from '../score.ts'
import type { Terminal } from './terminal.ts'

const nameOf = (rule: RuleResult, { id }: CaseResult): string => oneLine(id.slice(rule.id.length + 1))

const titleOf = (rule: RuleResult): string =>
  rule.cases.some(({ verdict }) => isFinding(verdict)) ? findingTitle(rule) : rule.title

function tree(terminal: Terminal, { rules, error }: TargetResult): string[] {
  const { bold, dim } = terminal.colors
  const width = Math.max(...rules.map(({ id }) => id.length - id.indexOf('/')))
  return rules.flatMap((rule, index) => {
    const [suite = '', name = ''] = oneLine(rule.id).split('/')
    const heading = rules[index - 1]?.id.startsWith(`${suite}/`) ? [] : [`  ${bold(suite)}`]
    const start = `    ${terminal.mark(rule.verdict)} `
    const columns = `${name.padEnd(width)}${rule.level.padEnd(8)}`
    if (rule.verdict === 'skip') return [...heading, start + dim(columns + oneLine(rule.cases[0]?.reason ?? ''))]
    const counts = countVerdicts(rule.cases).map(([verdict, count]) => `${count} ${verdict}`)
    const unpassed = rule.cases.filter((testCase) => needsAttention(testCase, error))
    return [
      ...heading,
      `${start}${name.padEnd(width)}${dim(rule.level.padEnd(8))}${oneLine(titleOf(rule))} ${dim(`(${counts.join(', ')})`)}`,
      ...unpassed.map(
        (testCase) =>
          `        ${terminal.mark(testCase.verdict)} ${nameOf(rule, testCase)}${dim(oneLine(testCase.known ? `: known: ${testCase.known.reason}` : `: ${testCase.description}`))}`,
      ),
    ]
  })
}

function findings(terminal: Terminal, { rules, error }: TargetResult): string[] {
  return rules.flatMap((rule) => {
    const cases = rule.cases.filter((testCase) => needsAttention(testCase, error) && !testCase.known)
    return cases.length > 0 ? ['', ...finding(terminal, rule, cases)] : []
  })
}

/** The requirement and the fix once, and between them what happened in each case. */
function finding(terminal: Terminal, rule: RuleResult, cases: CaseResult[]): string[] {
  const { bold } = terminal.colors
  const isFixable = cases.some(({ verdict }) => isFinding(verdict))
  return [
    `  ${terminal.mark(rule.verdict)} ${bold(oneLine(rule.id))} ${oneLine(titleOf(rule))}`,
    ...terminal.field('Requires', [`${rule.level.toUpperCase()}, ${rule.specLabel}: ${rule.spec}`], { verbatim: true }),
    ...(isFixable ? terminal.field('Risk', [rule.risk]) : []),
    ...(isFixable ? terminal.field('Fix', [rule.fix, ...(rule.note ? [rule.note] : [])]) : []),
    ...cases.flatMap((testCase) => [
      '',
      `    ${terminal.paint(testCase.verdict)} ${bold(oneLine(testCase.id))}${testCase.flaky ? ' (flaky)' : ''}`,
      ...terminal.field('Sent', [testCase.description, ...describeChanges(testCase.evidence)]),
      ...terminal.field(isFinding(testCase.verdict) ? 'RP did' : 'Why', [testCase.reason]),
      ...terminal.field('Impact', [describeImpact(testCase) ?? []].flat()),
      ...terminal.field('Requires', testCase.spec ? [`${testCase.specLabel}: ${testCase.spec}`] : [], {
        verbatim: true,
      }),
      ...terminal.field('Rerun', [testCase.rerun], { verbatim: true }),
    ]),
  ]
}

/** Every rule, and then each case that needs attention. */
export const detail = (terminal: Terminal, target: TargetResult): string[] => [
  ...tree(terminal, target),
  ...findings(terminal, target),
  '',
]
