import { causeOf } from './causes.ts'
import { describeChanges } from './changes.ts'
import { excuseOf, isReady } from './outcome.ts'
import { seconds } from './plain-text.ts'
import {
  type CaseResult,
  isFinding,
  type Level,
  type Placed,
  type Result,
  specOf,
  type TargetResult,
} from './result.ts'

/** A label of ours and a value that is still to be escaped. */
export type Fact = [label: string, value: string]

const stated = (facts: [string, string | false | undefined][]): Fact[] =>
  facts.filter((fact): fact is Fact => typeof fact[1] === 'string')

export const dateOf = ({ startedAt }: Result): string =>
  startedAt.replace(/^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)(\.\d+)?Z$/, '$1 $2 UTC')

export function describeSelection({ selection: { only, skip, shard, plan } }: Result): string {
  const limits = [
    plan !== undefined && `plan ${plan}`,
    shard && `shard ${shard.index}/${shard.count}`,
    only.length > 0 && `only ${only.join(', ')}`,
    skip.length > 0 && `without ${skip.join(', ')}`,
  ]
  return limits.filter(Boolean).join('; ') || 'all rules'
}

export function describeScore({ score, error }: TargetResult, level: Level): string {
  const { passed, applied, skipped } = score[level]
  const remarks = [error !== undefined && 'incomplete', skipped > 0 && `${skipped} skipped`].filter(Boolean).join(', ')
  return `${applied > 0 ? `${passed}/${applied}` : 'none applied'}${remarks && ` (${remarks})`}`
}

export const readiness = (target: TargetResult): string => (isReady(target) ? 'ready' : 'not ready')

export function describeExcuse(testCase: CaseResult): string | undefined {
  const known = excuseOf(testCase)
  return known && `${known.reason}${known.expires ? ` (until ${known.expires})` : ''}`
}

export const qualifiersOf = (testCase: CaseResult): string[] => [
  ...(excuseOf(testCase) ? ['known'] : []),
  ...(testCase.flaky ? ['flaky'] : []),
]

export const describeVerdict = (testCase: CaseResult): string =>
  [testCase.verdict, ...qualifiersOf(testCase)].join(', ')

export const describeImpact = ({
  impact,
  usableBy = '',
}: Pick<CaseResult, 'impact' | 'usableBy'>): string | undefined => impact && `${impact}. ${usableBy}`

export const runFacts = (result: Result): Fact[] =>
  stated([
    ['Date', dateOf(result)],
    ['Duration', seconds(result.ms)],
    ['Versions', `oidc-gauntlet ${result.version}, Node ${result.node}`],
    ['Profile', result.profile],
    ['Seed', String(result.seed)],
    ['Selection', describeSelection(result)],
    ['Slow cases', result.selection.slow ? 'included' : 'not asked for'],
    ['Repeats', result.selection.repeat > 1 && String(result.selection.repeat)],
    ['Least tries', String(result.selection.confirm ?? 1)],
    [
      'Fails on',
      result.selection.failOn && `findings of ${result.selection.failOn} impact or worse, whatever their level`,
    ],
    ['Config', result.config],
    ['Baseline', result.baseline?.file],
  ])

export function targetFacts(target: TargetResult): Fact[] {
  const declared = Object.entries(target.declared).map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
  return stated([
    ['Issuer', target.issuer],
    ['Driver', target.browser ? `${target.driver}, ${target.browser}` : target.driver],
    ['Declared', declared.join('; ') || 'nothing'],
    ['Observed', target.notes.length > 0 && target.notes.join(' ')],
    ['Plan', target.plan && `${target.plan.name}: ${readiness(target)}`],
  ])
}

/** A case in words, for the formats that have no room for its evidence. */
export function caseFacts(placed: Placed): Fact[] {
  const { rule, testCase } = placed
  const cause = causeOf(placed)
  const isFixable = isFinding(testCase.verdict)
  const { spec, specLabel } = specOf({ rule, testCase })
  return stated([
    ['Cause', cause?.title],
    ['Impact', isFixable && describeImpact(testCase)],
    ['Verdict', describeVerdict(testCase)],
    ['Known', describeExcuse(testCase)],
    ['Sent', testCase.description],
    ...describeChanges(testCase.evidence).map((line): Fact => ['Changed', line]),
    [isFixable ? 'RP did' : 'Why', testCase.reason],
    ['Requires', `${testCase.level.toUpperCase()}, ${specLabel}: ${spec}`],
    ['Risk', isFixable && rule.risk],
    ['Fix', isFixable && (cause?.fix ?? rule.fix)],
    ['Trace', testCase.evidence.trace],
    ['Rerun', testCase.rerun],
  ])
}
