import picocolors from 'picocolors'
import { describeChanges } from './changes.ts'
import { outcomeOf, PROBLEM_TITLES, problemsOf } from './outcome.ts'
import { oneLine, plural, seconds } from './plain-text.ts'
import {
  type CaseResult,
  casesIn,
  isFinding,
  LEVELS,
  NO_CERTIFICATION,
  needsAttention,
  type Placed,
  type Result,
  type RuleResult,
  type TargetResult,
  type Verdict,
} from './result.ts'
import { countVerdicts } from './score.ts'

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

const nameOf = (rule: RuleResult, { id }: CaseResult): string => oneLine(id.slice(rule.id.length + 1))

/** Renders results as lines for a terminal or a CI log. */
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

  /** A label, and beside it lines that are wrapped unless they are to be copied. */
  field(label: string, lines: string[], { verbatim = false } = {}): string[] {
    const wrapped = lines.flatMap((line) => (verbatim ? oneLine(line) : wrap(line, this.#columns - LABEL_WIDTH - 4)))
    return wrapped.map((line, index) => `    ${this.colors.dim((index === 0 ? label : '').padEnd(LABEL_WIDTH))}${line}`)
  }

  target(target: TargetResult): string[] {
    const { bold, dim } = this.colors
    const ran = target.rules.some(({ cases }) => cases.some(({ ms }) => ms > 0))
    const heading = `${bold(oneLine(target.name))} ${dim(oneLine(`${target.issuer}, ${target.browser ?? `${target.driver} driver`}`))}`
    const notes = target.notes.flatMap((note) => wrap(note, this.#columns - 2).map((line) => dim(`  ${line}`)))
    if (!ran && target.error) return [heading]
    return [
      heading,
      ...notes,
      '',
      ...this.tree(target),
      ...this.findings(target),
      '',
      ...this.plan(target),
      ...this.score(target),
    ]
  }

  tree({ rules, error }: TargetResult): string[] {
    const { bold, dim } = this.colors
    const width = Math.max(...rules.map(({ id }) => id.length - id.indexOf('/')))
    return rules.flatMap((rule, index) => {
      const [suite = '', name = ''] = oneLine(rule.id).split('/')
      const heading = rules[index - 1]?.id.startsWith(`${suite}/`) ? [] : [`  ${bold(suite)}`]
      const start = `    ${this.mark(rule.verdict)} `
      const columns = `${name.padEnd(width)}${rule.level.padEnd(8)}`
      if (rule.verdict === 'skip') return [...heading, start + dim(columns + oneLine(rule.cases[0]?.reason ?? ''))]
      const counts = countVerdicts(rule.cases).map(([verdict, count]) => `${count} ${verdict}`)
      const unpassed = rule.cases.filter((testCase) => needsAttention(testCase, error))
      return [
        ...heading,
        `${start}${name.padEnd(width)}${dim(rule.level.padEnd(8))}${oneLine(rule.title)} ${dim(`(${counts.join(', ')})`)}`,
        ...unpassed.map(
          (testCase) =>
            `        ${this.mark(testCase.verdict)} ${nameOf(rule, testCase)}${dim(oneLine(testCase.known ? `: known: ${testCase.known.reason}` : `: ${testCase.description}`))}`,
        ),
      ]
    })
  }

  findings({ rules, error }: TargetResult): string[] {
    return rules.flatMap((rule) => {
      const cases = rule.cases.filter((testCase) => needsAttention(testCase, error) && !testCase.known)
      return cases.length > 0 ? ['', ...this.finding(rule, cases)] : []
    })
  }

  /** The requirement and the fix once, and between them what happened in each case. */
  finding(rule: RuleResult, cases: CaseResult[]): string[] {
    const { bold } = this.colors
    const isFixable = cases.some(({ verdict }) => isFinding(verdict))
    return [
      `  ${this.mark(rule.verdict)} ${bold(oneLine(rule.id))} ${oneLine(rule.title)}`,
      ...this.field('Requires', [`${rule.level.toUpperCase()}, ${rule.specLabel}: ${rule.spec}`], { verbatim: true }),
      ...(isFixable ? this.field('Risk', [rule.risk]) : []),
      ...(isFixable ? this.field('Fix', [rule.fix, ...(rule.note ? [rule.note] : [])]) : []),
      ...cases.flatMap((testCase) => [
        '',
        `    ${this.paint(testCase.verdict)} ${bold(oneLine(testCase.id))}${testCase.flaky ? ' (flaky)' : ''}`,
        ...this.field('Sent', [testCase.description, ...describeChanges(testCase.evidence)]),
        ...this.field(isFinding(testCase.verdict) ? 'RP did' : 'Why', [testCase.reason]),
        ...this.field('Rerun', [testCase.rerun], { verbatim: true }),
      ]),
    ]
  }

  plan({ plan }: TargetResult): string[] {
    if (!plan) return []
    const { bold, dim } = this.colors
    const modules = plan.modules.flatMap(({ name, required, verdict, reason }) => [
      `    ${this.mark(verdict)} ${oneLine(name)}${required ? '' : dim(' (not required)')}`,
      ...(reason && required ? [dim(`        ${oneLine(reason)}`)] : []),
    ])
    const outcome = plan.ready ? this.paint('pass', 'ready') : this.paint('fail', 'not ready')
    return [`  ${bold(`Plan ${oneLine(plan.name)}`)}: ${outcome}`, ...modules, `  ${dim(NO_CERTIFICATION)}`, '']
  }

  score({ score, rules }: TargetResult): string[] {
    const { bold, dim } = this.colors
    const levels = LEVELS.map((level) => {
      const { passed, applied, skipped } = score[level]
      return `${level} ${bold(`${passed}/${applied}`)}${skipped > 0 ? dim(` (${skipped} skipped)`) : ''}`
    })
    const cases = countVerdicts(rules.flatMap((rule) => rule.cases)).map(([verdict, count]) =>
      this.paint(verdict, `${count} ${verdict}`),
    )
    return [`  Rules passed  ${levels.join('   ')}`, `  Cases         ${cases.join(', ')}`]
  }

  /** The last word on a run: what the baseline objects to, the failures that it does not excuse, and the outcome. */
  outcome(result: Result): string[] {
    const { title, tone, detail } = outcomeOf(result)
    const isNew = ({ testCase }: Placed): boolean => testCase.verdict === 'fail' && !testCase.known
    const news = result.baseline ? casesIn(result.targets).filter(isNew) : []
    return [
      ...news.map(
        ({ target, testCase }) => `${this.mark('fail')} ${oneLine(`New failure: ${target.name} ${testCase.id}`)}`,
      ),
      ...problemsOf(result)
        .filter(({ kind }) => kind !== 'target-error')
        .map(
          ({ kind, subject, message }) =>
            `${this.mark('fail')} ${oneLine(`${PROBLEM_TITLES[kind]}: ${subject}: ${message}`)}`,
        ),
      `${this.colors.bold(this.paint(tone, `${title}.`))} ${detail}`,
    ]
  }

  summary({ ms, seed, profile, targets }: { ms: number; seed: number; profile: string; targets: unknown[] }): string {
    return this.colors.dim(
      `${plural(targets.length, 'target')} in ${seconds(ms)}, profile ${oneLine(profile)}, seed ${seed}`,
    )
  }
}
