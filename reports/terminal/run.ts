import { isFailure, outcomeOf, PROBLEM_TITLES, problemsOf } from '../outcome.ts'
import { oneLine, plural, seconds } from '../plain-text.ts'
import { casesIn, LEVELS, NO_CERTIFICATION, type Placed, type Result, type TargetResult } from '../result.ts'
import { countVerdicts } from '../score.ts'
import { causeLines, doubtLines } from './causes.ts'
import { detail } from './detail.ts'
import type { Terminal } from './terminal.ts'

const MAX_NEWS = 10

function planLines(terminal: Terminal, { plan }: TargetResult, verbose: boolean): string[] {
  if (!plan) return []
  const { bold, dim } = terminal.colors
  const listed = plan.modules.filter(({ required, verdict }) => verbose || (required && verdict !== 'pass'))
  // One mistake in a login fails every module, and is said once.
  const modules = [...new Set(listed.map(({ reason }) => reason))].flatMap((reason) => {
    const alike = listed.filter((module) => module.reason === reason)
    return [
      ...alike.map(
        ({ name, required, verdict }) =>
          `    ${terminal.mark(verdict)} ${oneLine(name)}${required ? '' : dim(' (not required)')}`,
      ),
      ...(reason && alike.some(({ required }) => required)
        ? terminal.wrap(reason, 8).map((line) => `        ${line}`)
        : []),
    ]
  })
  const outcome = plan.ready ? terminal.paint('pass', 'ready') : terminal.paint('fail', 'not ready')
  return [`  ${bold(`Plan ${oneLine(plan.name)}`)}: ${outcome}`, ...modules, `  ${dim(NO_CERTIFICATION)}`, '']
}

function scoreLines(terminal: Terminal, { score, rules }: TargetResult): string[] {
  const { bold, dim } = terminal.colors
  const levels = LEVELS.map((level) => {
    const { passed, applied, skipped } = score[level]
    return `${level} ${bold(`${passed}/${applied}`)}${skipped > 0 ? dim(` (${skipped} skipped)`) : ''}`
  })
  const cases = countVerdicts(rules.flatMap((rule) => rule.cases)).map(([verdict, count]) =>
    terminal.paint(verdict, `${count} ${verdict}`),
  )
  return [`  Rules passed  ${levels.join('   ')}`, `  Cases         ${cases.join(', ')}`]
}

/** About one screen. With `verbose`, every rule and each finding come first. `quiet` leaves out the notes. */
export function targetLines(
  terminal: Terminal,
  target: TargetResult,
  { verbose = false, quiet = false } = {},
): string[] {
  const { bold, dim } = terminal.colors
  const ran = target.rules.some(({ cases }) => cases.some(({ ms }) => ms > 0))
  const heading = `${bold(oneLine(target.name))} ${dim(oneLine(`${target.issuer}, ${target.browser ?? `${target.driver} driver`}`))}`
  if (!ran && target.error) return [heading]
  return [
    heading,
    ...(quiet ? [] : [...target.notes.flatMap((note) => terminal.wrap(note, 2).map((line) => dim(`  ${line}`))), '']),
    ...(verbose ? detail(terminal, target) : []),
    ...causeLines(terminal, target),
    ...(verbose ? [] : doubtLines(terminal, target)),
    ...planLines(terminal, target, verbose),
    ...scoreLines(terminal, target),
  ]
}

/** The last word on a run: what the baseline objects to, the failures that it does not excuse, and the outcome. */
export function outcomeLines(terminal: Terminal, result: Result): string[] {
  const { title, tone, detail } = outcomeOf(result)
  const isNew = ({ testCase }: Placed): boolean => isFailure(testCase, result) && !testCase.known
  const news = result.baseline ? casesIn(result.targets).filter(isNew) : []
  return [
    ...news
      .slice(0, MAX_NEWS)
      .map(
        ({ target, testCase }) => `${terminal.mark('fail')} ${oneLine(`New failure: ${target.name} ${testCase.id}`)}`,
      ),
    ...(news.length > MAX_NEWS ? [`And ${news.length - MAX_NEWS} more new failures.`] : []),
    ...problemsOf(result)
      .filter(({ kind }) => kind !== 'target-error')
      .map(
        ({ kind, subject, message }) =>
          `${terminal.mark('fail')} ${oneLine(`${PROBLEM_TITLES[kind]}: ${subject}: ${message}`)}`,
      ),
    `${terminal.colors.bold(terminal.paint(tone, `${title}.`))} ${detail}`,
  ]
}

export function summaryLine(terminal: Terminal, { ms, seed, profile, targets }: Result): string {
  return terminal.colors.dim(
    `${plural(targets.length, 'target')} in ${seconds(ms)}, profile ${oneLine(profile)}, seed ${seed}`,
  )
}
