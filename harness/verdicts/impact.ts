import { type CaseResult, casesIn, isFinding, type TargetResult } from '../../reports/result.ts'
import { selects } from '../../suites/entries.ts'
import { type Rate, type Rating, refusesValid, type Shown } from '../../suites/kit/impact/rating.ts'
import type { Rule } from '../../suites/kit/rule.ts'

export function shownOf(target: TargetResult): Shown {
  const cases = casesIn([target]).map(({ testCase }) => testCase)
  const among = (selector: string): CaseResult[] => cases.filter(({ id }) => selects(selector, id))
  const found = (...selectors: string[]): boolean => selectors.flatMap(among).some(({ verdict }) => isFinding(verdict))
  return {
    has: (trait) => target.traits?.includes(trait) ?? false,
    found,
    passed: (selector) => !found(selector) && among(selector).some(({ verdict }) => verdict === 'pass'),
  }
}

/** A user's own rule says no more than its impact and its risk. Without the first, it must not slip under --fail-on. */
function ownRate({ impact, risk }: Rule, { expected, evidence }: CaseResult): Rate {
  const wasValidLoginRefused = expected === 'accepted' && evidence.proofs?.confirmation !== undefined
  return !impact && wasValidLoginRefused ? refusesValid : () => ({ impact: impact ?? 'high', usableBy: risk })
}

export function ratingOf(rule: Rule, testCase: CaseResult, shown: Shown, isBuiltIn: boolean): Rating {
  const { id, expected, viaBrowser = false, answerOnly = false } = testCase
  const { ratings = {} } = rule
  const builtIn =
    ratings[id.slice(rule.id.length + 1)] ??
    (expected === 'accepted' ? (ratings.whenValid ?? refusesValid) : ratings.otherwise)
  return ((isBuiltIn && builtIn) || ownRate(rule, testCase))({ ...shown, viaBrowser, answerOnly })
}
