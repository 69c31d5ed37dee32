import {
  type CaseResult,
  isFinding,
  needsAttention,
  type RuleResult,
  type TargetResult,
  type Verdict,
} from './result.ts'
import { summarise, WORST_FIRST } from './score.ts'

export interface RuleCases {
  target: TargetResult
  rule: RuleResult
  cases: CaseResult[]
}

export const isNoteworthy = (testCase: CaseResult, { error }: TargetResult): boolean =>
  needsAttention(testCase, error) || testCase.flaky === true

/** The rules with a case that has no cause and that a reader should look at: one that is inconclusive, or a flaky pass. */
export function doubtsOf(targets: TargetResult[]): (RuleCases & { verdict: Verdict })[] {
  return targets
    .flatMap((target) =>
      target.rules.flatMap((rule) => {
        const cases = rule.cases.filter((testCase) => isNoteworthy(testCase, target) && !isFinding(testCase.verdict))
        return cases.length > 0 ? [{ target, rule, cases, verdict: summarise(cases).verdict }] : []
      }),
    )
    .sort((a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict))
}

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, [Item, ...Item[]]> {
  const groups = new Map<string, [Item, ...Item[]]>()
  for (const item of items) {
    const group = groups.get(keyOf(item))
    if (group) group.push(item)
    else groups.set(keyOf(item), [item])
  }
  return groups
}

/** Every skipped case by its reason. A rule that was skipped whole for one reason stands for its cases. */
export function skipsOf({ rules }: TargetResult): { reason: string; ids: string[] }[] {
  const skips = rules.flatMap(({ id, cases }) => {
    const skipped = cases.filter(({ verdict }) => verdict === 'skip')
    return [...groupBy(skipped, ({ reason }) => reason)].map(([reason, group]) => ({
      reason,
      ids: group.length === cases.length ? [id] : group.map((testCase) => testCase.id),
    }))
  })
  return [...groupBy(skips, ({ reason }) => reason)].map(([reason, group]) => ({
    reason,
    ids: group.flatMap(({ ids }) => ids),
  }))
}

/** A row for each rule of any target, with a gap where a target lacks it. */
export function matrixOf(targets: TargetResult[]): { rule: RuleResult; cells: (RuleResult | undefined)[] }[] {
  const byTarget = targets.map(({ rules }) => groupBy(rules, ({ id }) => id))
  const all = targets.flatMap(({ rules }) => rules)
  return [...groupBy(all, ({ id }) => id)].map(([id, [rule]]) => ({
    rule,
    cells: byTarget.map((rules) => rules.get(id)?.[0]),
  }))
}
