import { plural } from './plain-text.ts'
import { failsPlan } from './plan.ts'
import { type CaseResult, casesIn, IMPACTS, isFinding, type Result, type TargetResult, type Verdict } from './result.ts'

type Status = 'failed' | 'errored' | 'inconclusive' | 'untested' | 'qualified' | 'passed'

export interface Outcome {
  status: Status
  title: string
  /** The verdict whose colour and mark the outcome borrows. Only a clean pass gets "pass". */
  tone: Verdict
  /** The counts behind the status, in a sentence. */
  detail: string
}

const LOOKS: Record<Status, Pick<Outcome, 'title' | 'tone'>> = {
  failed: { title: 'Failed', tone: 'fail' },
  errored: { title: 'Could not finish', tone: 'inconclusive' },
  inconclusive: { title: 'Inconclusive', tone: 'inconclusive' },
  untested: { title: 'Not tested', tone: 'skip' },
  qualified: { title: 'Passed with reservations', tone: 'warn' },
  passed: { title: 'Passed', tone: 'pass' },
}

/** A baseline entry excuses only a case that went wrong. */
export const excuseOf = ({ verdict, known }: CaseResult): CaseResult['known'] =>
  verdict === 'pass' || verdict === 'skip' ? undefined : known

type Scored = Pick<Result, 'targets' | 'baseline' | 'selection'>

/** Whether it fails the run, unless the baseline lists it. With --fail-on that goes by impact, and not by level. */
export function isFailure(
  { verdict, impact }: CaseResult,
  { selection: { failOn } }: Pick<Result, 'selection'>,
): boolean {
  if (!failOn) return verdict === 'fail'
  return isFinding(verdict) && IMPACTS.indexOf(impact ?? 'critical') <= IMPACTS.indexOf(failOn)
}

const isUntested = ({ rules }: TargetResult): boolean =>
  rules.every(({ cases }) => cases.every(({ verdict }) => verdict === 'skip'))

export const isReady = ({ plan, error }: TargetResult): boolean => plan?.ready === true && error === undefined

export const isPartial = ({ selection: { only, skip, shard, plan } }: Result): boolean =>
  only.length > 0 || skip.length > 0 || (shard?.count ?? 1) > 1 || plan !== undefined

/** Read from the cases and not from the stored score, and shared by every report so that none is kinder. */
export function outcomeOf(result: Scored): Outcome {
  const { targets, baseline, selection } = result
  const cases = casesIn(targets).map(({ testCase }) => testCase)
  const failures = cases.filter((testCase) => isFailure(testCase, result))
  const having = (wanted: Verdict): CaseResult[] =>
    cases.filter((testCase) => testCase.verdict === wanted && !isFailure(testCase, result))
  const known = failures.filter(excuseOf).length
  const waived = cases.filter(({ verdict, waivedBy }) => verdict === 'skip' && waivedBy === 'config').length
  const errored = targets.filter(({ error }) => error !== undefined).length
  const untested = targets.filter((target) => target.error === undefined && isUntested(target)).length
  const unready = targets.filter((target) => target.plan && !isReady(target)).length
  const failed: [string, string] = selection.failOn
    ? ['finding', ` of ${selection.failOn} impact or worse`]
    : ['case', ' failed']
  const worstFirst: [count: number, status: Status, noun: string, predicate: string][] = [
    [failures.length - known, 'failed', ...failed],
    [baseline?.problems.length ?? 0, 'failed', 'baseline problem', ''],
    [errored, 'errored', 'target', ' stopped by an error'],
    [having('inconclusive').length, 'inconclusive', 'case', ' inconclusive'],
    [untested, 'untested', 'target', ' with no case that ran'],
    [known, 'qualified', 'known failure', ''],
    [having('fail').length, 'qualified', 'failure', ` below ${selection.failOn} impact`],
    [unready, 'qualified', 'plan', ' not ready'],
    [having('warn').length, 'qualified', 'warning', ''],
    [cases.filter(({ flaky }) => flaky).length, 'qualified', 'flaky case', ''],
    [targets.filter(({ unsteady }) => unsteady).length, 'qualified', 'unsteady target', ''],
    [waived, 'qualified', 'case', ' skipped by the config'],
    [having('note').length, 'passed', 'note', ''],
    [having('pass').length, 'passed', 'case', ' passed'],
    [having('skip').length - waived, 'passed', 'case', ' skipped'],
  ]
  const present = worstFirst.filter(([count]) => count > 0)
  const status = present[0]?.[1] ?? 'untested'
  const detail = present.map(([count, , noun, predicate]) => plural(count, noun) + predicate).join(', ')
  return { status, ...LOOKS[status], detail: `${detail || 'No case ran'}.` }
}

export function outcomeOfTarget(target: TargetResult, { baseline, selection }: Result): Outcome {
  const problems = baseline?.problems.filter((problem) => (problem.target ?? target.name) === target.name) ?? []
  return outcomeOf({ targets: [target], selection, baseline: baseline && { ...baseline, problems } })
}

/** What went wrong with the run and not with one case. */
export interface RunProblem {
  kind: 'target-error' | 'baseline' | 'nothing-tested'
  /** What it is about, the same from run to run. */
  subject: string
  message: string
}

export const PROBLEM_TITLES: Record<RunProblem['kind'], string> = {
  'target-error': 'Target error',
  baseline: 'Baseline problem',
  'nothing-tested': 'Nothing tested',
}

export function problemsOf({ targets, baseline }: Result): RunProblem[] {
  const errors = targets.flatMap(({ name, error }): RunProblem[] =>
    error === undefined ? [] : [{ kind: 'target-error', subject: name, message: error }],
  )
  if (errors.length === 0 && targets.every(isUntested))
    errors.push({ kind: 'nothing-tested', subject: 'this run', message: 'No case ran, so nothing is proven.' })
  const stale = (baseline?.problems ?? []).map(
    ({ target, id, message }): RunProblem => ({ kind: 'baseline', subject: target ? `${target} ${id}` : id, message }),
  )
  return [...errors, ...stale]
}

/** 0: nothing failed and nothing is in doubt. 1: something failed. 2: no failure, but no trustworthy result either. */
export function exitCodeOf(result: Result): 0 | 1 | 2 {
  const { status } = outcomeOf(result)
  if (status === 'failed' || result.targets.some(({ plan }) => plan && failsPlan(plan))) return 1
  // A shard may be dealt only cases that do not apply. The merged result is held to this again.
  const isUnready = result.targets.some((target) => target.plan && !isReady(target))
  const provesTooLittle = (result.targets.every(isUntested) || isUnready) && !result.selection.shard
  return status === 'errored' || status === 'inconclusive' || provesTooLittle ? 2 : 0
}
