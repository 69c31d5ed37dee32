import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Verdict } from '../../reports/result.ts'
import { countVerdicts, WORST_FIRST } from '../../reports/score.ts'
import { formatted } from '../generated/format.ts'
import { table } from '../generated/markdown.ts'
import { confirms, type Entry, entriesOf, findingsOf, ruleOf } from './compare.ts'
import { type Confirmation, type Example, type Expectations, ROOT } from './examples.ts'

export const PAGE = join(ROOT, 'docs/sdks.md')
const TEMPLATE = join(ROOT, 'scripts/interop/page-template.md')

interface Column {
  title: string
  version: string
  entries: Entry[]
  causes: Expectations['causes'][string]
}

const unique = <T>(items: T[]): T[] => [...new Set(items)]

const hasSeveralTargets = ({ expected }: Example): boolean => Object.keys(expected.verdicts).length > 1

const columnsOf = (example: Example): Column[] =>
  Object.entries(example.expected.verdicts).map(([target, cases]) => ({
    title: `[${example.name}](#${example.name})${hasSeveralTargets(example) ? ` (${target})` : ''}`,
    version: example.expected.version,
    entries: entriesOf({ [target]: cases }),
    causes: example.expected.causes[target] ?? [],
  }))

function totals(columns: Column[]): string {
  const verdicts: Verdict[] = ['pass', 'fail', 'warn', 'note', 'inconclusive', 'skip']
  return table(
    ['example', 'SDK version', 'worst impact', 'causes', ...verdicts],
    columns.map(({ title, version, entries, causes }) => [
      title,
      version,
      causes[0]?.impact ?? 'none',
      String(causes.length),
      ...verdicts.map((wanted) => entries.filter(({ verdict }) => verdict === wanted).length.toString()),
    ]),
  )
}

function cell(entries: Entry[]): string {
  if (entries.length === 0) return ''
  const applied = entries.filter(({ verdict }) => verdict !== 'skip')
  const [worst] = countVerdicts(applied)
  if (!worst) return '–'
  const [verdict, count] = worst
  return verdict === 'pass' ? verdict : `**${verdict}** ${count}/${applied.length}`
}

function matrix(columns: Column[]): string {
  const all = columns.flatMap(({ entries }) => entries)
  const applied = new Set(all.filter(({ verdict }) => verdict !== 'skip').map(({ id }) => ruleOf(id)))
  const rules = unique(all.map(({ id }) => ruleOf(id)))
  const unused = rules.filter((rule) => !applied.has(rule)).map((rule) => `\`${rule}\``)
  const grid = table(
    ['rule', ...columns.map(({ title, version }) => `${title} ${version}`)],
    rules
      .filter((rule) => applied.has(rule))
      .map((rule) => [
        `\`${rule}\``,
        ...columns.map(({ entries }) => cell(entries.filter(({ id }) => ruleOf(id) === rule))),
      ]),
  )
  return unused.length > 0 ? `${grid}\n\nRules that apply to none of these examples: ${unused.join(', ')}.` : grid
}

function findingRow(example: Example, confirmation: Confirmation): string[] {
  const { covers, cause, why, source } = confirmation
  const covered = findingsOf(example.expected.verdicts).filter((finding) => confirms(confirmation, finding))
  const verdicts = WORST_FIRST.filter((wanted) => covered.some(({ verdict }) => verdict === wanted))
  const targets = hasSeveralTargets(example) ? ` (${unique(covered.map(({ target }) => target)).join(', ')})` : ''
  return [
    covers.map((id) => `\`${id}\``).join(', ') + targets,
    verdicts.join(', '),
    cause === 'app' ? `**The example app's doing.** ${why}` : why,
    source,
  ]
}

function causeTable(example: Example): string[] {
  const { causes, impactChecks } = example.expected
  const several = hasSeveralTargets(example)
  const rows = Object.entries(causes).flatMap(([target, own]) =>
    own.map(({ impact, title, cases }) => [...(several ? [target] : []), impact, title, String(cases)]),
  )
  if (rows.length === 0) return []
  const checks = Object.entries(impactChecks).map(([title, check]) => `**${title}.** ${check}`)
  return [table([...(several ? ['target'] : []), 'impact', 'cause', 'cases'], rows), ...checks]
}

function section(example: Example): string {
  const { sdk, version, setup, drivers, only, confirmations } = example.expected
  const rows = confirmations.map((confirmation) => findingRow(example, confirmation))
  const scope = only ? ` It runs only ${only.map((id) => `\`${id}\``).join(', ')}.` : ''
  return [
    `### ${example.name}`,
    `${sdk} ${version}. ${setup}${scope} Drivers: ${drivers.join(', ')}.`,
    ...causeTable(example),
    rows.length > 0 ? table(['rules or cases', 'verdict', 'why', 'source'], rows) : 'No findings.',
  ].join('\n\n')
}

export function renderPage(examples: Example[]): string {
  const ofKind = (kind: Expectations['kind']): Column[] =>
    examples.filter(({ expected }) => expected.kind === kind).flatMap(columnsOf)
  const [rps, apis, verifiers, wallets] = [ofKind(undefined), ofKind('api'), ofKind('verifier'), ofKind('wallet')]
  const page = readFileSync(TEMPLATE, 'utf8')
    .replace('{{totals}}', () => totals([...rps, ...apis, ...verifiers, ...wallets]))
    .replace('{{matrix}}', () => matrix(rps))
    .replace('{{api-matrix}}', () => matrix(apis))
    .replace('{{verifier-matrix}}', () => matrix(verifiers))
    .replace('{{wallet-matrix}}', () => matrix(wallets))
    .replace('{{findings}}', () => examples.map(section).join('\n\n'))
  return formatted(PAGE, page)
}

export const pageIsCurrent = (examples: Example[]): boolean =>
  existsSync(PAGE) && readFileSync(PAGE, 'utf8') === renderPage(examples)
