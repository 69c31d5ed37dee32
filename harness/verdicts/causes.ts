import { firstOf } from '../../base/first-of.ts'
import { findingTitle } from '../../reports/causes.ts'
import { groupBy } from '../../reports/findings.ts'
import {
  type CaseResult,
  type Cause as CauseResult,
  casesIn,
  IMPACTS,
  isFinding,
  type Placed,
  type TargetResult,
} from '../../reports/result.ts'
import { WORST_FIRST } from '../../reports/score.ts'
import { CAUSES } from '../../suites/causes/all.ts'
import { selects } from '../../suites/entries.ts'
import type { Cause } from '../../suites/kit/cause.ts'
import type { Shown } from '../../suites/kit/impact/rating.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import { tokenRules } from '../../suites/token-rules.ts'
import { ratingOf, shownOf } from './impact.ts'

/** A user's own rule is for RPs, and so names no kind. */
const isBuiltIn = (rule: Rule): boolean => rule.kind !== undefined || tokenRules.includes(rule)

const isAmong = (selectors: string[], { id }: CaseResult): boolean =>
  selectors.some((selector) => selects(selector, id))

function isClaimed(cause: Cause, shown: Shown, cases: CaseResult[]): boolean {
  const { shownBy = [], needsPass, refutedBy = [] } = cause
  const checksFirstToken = shown.has('hybrid') && !cases.some((it) => it.viaBrowser && isAmong(cause.covers, it))
  if (cause.isOfSecondToken && !checksFirstToken) return false
  const refutes = (testCase: CaseResult): boolean =>
    testCase.verdict === 'pass' && testCase.expected === 'rejected' && isAmong(refutedBy, testCase)
  return shownBy.every((id) => shown.found(id)) && (!needsPass || shown.passed(needsPass)) && !cases.some(refutes)
}

const covers = ({ covers: selectors, of = 'rejected' }: Cause, testCase: CaseResult): boolean =>
  (of === 'any' || of === testCase.expected) && isAmong(selectors, testCase)

const worseFirst = (a: CaseResult, b: CaseResult): number =>
  IMPACTS.indexOf(a.impact ?? 'high') - IMPACTS.indexOf(b.impact ?? 'high') ||
  WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict)

function causesOf(target: TargetResult, shown: Shown, rules: Rule[]): CauseResult[] {
  const placed = casesIn([target])
  const cases = placed.map(({ testCase }) => testCase)
  const claimed = CAUSES.filter((cause) => isClaimed(cause, shown, cases))
  const explained = ({ rule, testCase }: Placed) => {
    const cause = rules.some((it) => it.id === rule.id && isBuiltIn(it))
      ? claimed.find((it) => covers(it, testCase))
      : undefined
    const { title, fix } = cause ?? { title: findingTitle(rule), fix: rule.fix }
    return { title, fix, testCase }
  }
  const findings = placed.filter(({ testCase }) => isFinding(testCase.verdict)).map(explained)
  return [...groupBy(findings, ({ title, fix }) => title + fix).values()]
    .map((group) => ({ ...group[0], own: group.map(({ testCase }) => testCase).sort(worseFirst) }))
    .sort((a, b) => worseFirst(firstOf(a.own), firstOf(b.own)) || b.own.length - a.own.length)
    .map(({ title, fix, own }) => {
      const { impact = 'high', usableBy = '' } = firstOf(own)
      return { title, impact, usableBy, fix, cases: own.map(({ id }) => id) }
    })
}

/**
 * Gives each finding its impact, and groups the findings by cause. It reads only the result, so that shards can be
 * assessed again once they are merged. The finding of a rule that is not among `rules` keeps the impact that it has.
 */
export function assessed(target: TargetResult, rules: Rule[]): TargetResult {
  const shown = shownOf(target)
  const rated = target.rules.map((result) => {
    const rule = rules.find(({ id }) => id === result.id)
    const cases = result.cases.map((testCase) =>
      rule && isFinding(testCase.verdict)
        ? { ...testCase, ...ratingOf(rule, testCase, shown, isBuiltIn(rule)) }
        : testCase,
    )
    return { ...result, cases }
  })
  return { ...target, causes: causesOf({ ...target, rules: rated }, shown, rules), rules: rated }
}
