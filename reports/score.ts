import { type CaseResult, LEVELS, type Level, type RuleResult, type Score, type Verdict } from './result.ts'

export const WORST_FIRST: Verdict[] = ['fail', 'inconclusive', 'warn', 'note', 'pass', 'skip']

/** A rule has the verdict of its worst case, and counts under the highest level of the cases that applied. */
export function summarise(cases: CaseResult[]): { verdict: Verdict; level: Level } {
  const applied = cases.filter(({ verdict }) => verdict !== 'skip')
  const counted = applied.length > 0 ? applied : cases
  return {
    verdict: WORST_FIRST.find((worst) => cases.some(({ verdict }) => verdict === worst)) ?? 'skip',
    level: LEVELS.find((highest) => counted.some(({ level }) => level === highest)) ?? 'may',
  }
}

export function scoreOf(rules: RuleResult[]): Score {
  const at = (level: Level): Score[Level] => {
    const verdicts = rules.filter((rule) => rule.level === level).map(({ verdict }) => verdict)
    const skipped = verdicts.filter((verdict) => verdict === 'skip').length
    return {
      passed: verdicts.filter((verdict) => verdict === 'pass').length,
      applied: verdicts.length - skipped,
      skipped,
    }
  }
  return { must: at('must'), should: at('should'), may: at('may') }
}

export function countVerdicts(cases: { verdict: Verdict }[]): [Verdict, number][] {
  const counts = WORST_FIRST.map((wanted): [Verdict, number] => [
    wanted,
    cases.filter(({ verdict }) => verdict === wanted).length,
  ])
  return counts.filter(([, count]) => count > 0)
}
