import { causesIn, describeCauses, describeCounts, type ShownCause } from './causes.ts'
import { doubtsOf, matrixOf, type RuleCases, skipsOf } from './findings.ts'
import { code, codeBlock, link, prose } from './markdown-text.ts'
import { isPartial, isReady, outcomeOf, outcomeOfTarget, PROBLEM_TITLES, problemsOf } from './outcome.ts'
import {
  caseFacts,
  describeScore,
  describeSelection,
  describeVerdict,
  type Fact,
  readiness,
  runFacts,
  targetFacts,
} from './record.ts'
import {
  LEVELS,
  NO_CERTIFICATION,
  type Placed,
  type Result,
  specOf,
  type TargetResult,
  type Verdict,
} from './result.ts'

// GitHub drops a job summary of over 1 MiB, and other steps may write to it too.
const MAX_BYTES = 256 * 1024

const MARKS: Record<Verdict, string> = { pass: '✅', fail: '❌', warn: '⚠️', note: 'ℹ️', skip: '➖', inconclusive: '❓' }

const CASE_LABELS = ['Known', 'Sent', 'Changed', 'RP did', 'Why', 'Trace']

const marked = (verdict: Verdict, text: string = verdict): string => `${MARKS[verdict]} ${text}`

const row = (cells: string[]): string => `| ${cells.join(' | ')} |`

const table = (head: string[], rows: string[][]): string[] => [
  row(head),
  row(head.map(() => '---')),
  ...rows.map(row),
  '',
]

const item = ([label, value]: Fact): string => `- ${label}: ${prose(value)}`

const folded = (title: string, lines: string[]): string[] => [
  `<details><summary>${title}</summary>\n`,
  ...lines,
  '\n</details>\n',
]

function overview(result: Result): string[][] {
  const { tone, title, detail } = outcomeOf(result)
  const scores = result.targets.map((target) => {
    const outcome = outcomeOfTarget(target, result)
    const levels = LEVELS.map((level) => describeScore(target, level))
    return [code(target.name), marked(outcome.tone, outcome.title), describeCauses(causesIn(target)), ...levels]
  })
  return [
    [`## ${marked(tone, `oidc-gauntlet: ${title}`)}\n`, `${detail}\n`],
    ...(isPartial(result) ? [[`**Partial run:** ${prose(describeSelection(result))}\n`]] : []),
    table(['Target', 'Outcome', 'Causes', ...LEVELS.map((level) => `${level} rules passed`)], scores),
    ...problemsOf(result).map(({ kind, subject, message }) => [
      `> **${PROBLEM_TITLES[kind]}**, ${prose(`${subject}: ${message}`)}\n`,
    ]),
  ]
}

function caseLines(placed: Placed): string[] {
  const { rule, testCase } = placed
  const { spec, specLabel } = specOf(placed)
  return [
    `- **${describeVerdict(testCase)}** ${code(testCase.id)}`,
    `  - Rule: ${prose(rule.title)} (${testCase.level}, ${link(specLabel, spec)})`,
    ...caseFacts(placed)
      .filter(([label]) => CASE_LABELS.includes(label))
      .map((fact) => `  ${item(fact)}`),
  ]
}

const details = (cases: Placed[]): string[] => [
  ...cases.flatMap(caseLines),
  `\n${codeBlock(cases.map(({ testCase }) => testCase.rerun))}\n`,
]

function cause(shown: ShownCause): string[] {
  const { title, impact, usableBy, fix, verdict, findings, isKnown } = shown
  const heading = `${impact ? `${impact}: ` : ''}${prose(title)}`
  const facts: Fact[] = [
    usableBy === undefined ? ['Risk', findings[0].rule.risk] : ['Who can use it', usableBy],
    ['Fix', fix],
  ]
  return [
    `### ${marked(verdict, heading)}\n`,
    `- Target: ${code(findings[0].target.name)}`,
    ...facts.map(item),
    '',
    ...folded(`${describeCounts(shown)}${isKnown ? ', known' : ''}`, details(findings)),
  ]
}

const doubt = ({ target, rule, cases, verdict }: RuleCases & { verdict: Verdict }): string[] => [
  `### ${marked(verdict, code(rule.id))} in ${code(target.name)}\n`,
  ...details(cases.map((testCase) => ({ target, rule, testCase }))),
]

function plan(target: TargetResult): string[] {
  if (!target.plan) return []
  const modules = target.plan.modules.map(({ name, required, verdict, reason = '' }) => [
    code(name),
    required ? 'required' : 'optional',
    marked(verdict),
    prose(reason),
  ])
  const title = `Plan ${code(target.plan.name)} for ${code(target.name)}: ${readiness(target)}`
  return [
    `### ${marked(isReady(target) ? 'pass' : 'warn', title)}\n`,
    ...folded('Modules', table(['Module', 'Need', 'Verdict', 'Reason'], modules)),
  ]
}

function matrix({ targets }: Result): string[] {
  const rows = matrixOf(targets).map(({ rule, cells }) => [
    code(rule.id),
    ...cells.map((cell) => (cell ? `${marked(cell.verdict)} (${cell.level})` : 'not run')),
  ])
  return folded('All rules', table(['Rule', ...targets.map(({ name }) => code(name))], rows))
}

function record(result: Result): string[] {
  const targets = result.targets.flatMap((target) => [
    `\nTarget ${code(target.name)}\n`,
    ...targetFacts(target).map(item),
    ...skipsOf(target).map(({ reason, ids }) => `- Skipped ${code(ids.join(', '))}: ${prose(reason)}`),
  ])
  return folded('The run, and what was skipped or declared', [...runFacts(result).map(item), ...targets])
}

/** Leaves out whole sections, so that no table or fold stays open. */
function withinLimit(sections: string[][]): string[] {
  let room = MAX_BYTES
  const kept = sections
    .map((lines) => lines.join('\n'))
    .filter((section) => {
      const size = Buffer.byteLength(section) + 1
      if (size > room) return false
      room -= size
      return true
    })
  const left = sections.length - kept.length
  return left > 0 ? [...kept, `**Cut short:** ${left} of ${sections.length} parts are only in index.html.\n`] : kept
}

export function renderMarkdown(result: Result): string {
  const sections = [
    ...overview(result),
    ...result.targets.filter((target) => target.plan).map(plan),
    ...result.targets.flatMap(causesIn).map(cause),
    ...doubtsOf(result.targets).map(doubt),
    matrix(result),
    record(result),
  ]
  return `${[...withinLimit(sections), NO_CERTIFICATION].join('\n')}\n`
}
