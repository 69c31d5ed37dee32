import { groupBy } from './findings.ts'
import { excuseOf } from './outcome.ts'
import { plural } from './plain-text.ts'
import { type Cause, casesIn, type Impact, isFinding, type Placed, type TargetResult, type Verdict } from './result.ts'
import { countVerdicts, summarise } from './score.ts'

/** A cause with its findings. One from a result that has no causes is a rule, with no impact. */
export interface ShownCause extends Pick<Cause, 'title' | 'fix'>, Partial<Pick<Cause, 'impact' | 'usableBy'>> {
  findings: [Placed, ...Placed[]]
  verdict: Verdict
  /** The baseline lists all of its findings. */
  isKnown: boolean
}

/** The verdict whose colour an impact borrows. */
export const IMPACT_TONES: Record<Impact, Verdict> = { critical: 'fail', high: 'fail', low: 'warn', interop: 'note' }

export const findingTitle = ({ finding, title }: Placed['rule']): string => finding ?? `Breaks the rule "${title}"`

export const causeOf = ({ target, testCase }: Placed): Cause | undefined =>
  isFinding(testCase.verdict) ? target.causes?.find(({ cases }) => cases.includes(testCase.id)) : undefined

/** Worst first, and with every finding of the target. */
export function causesIn(target: TargetResult): ShownCause[] {
  const { causes = [] } = target
  const placeOf = (placed: Placed): [number, number] => {
    const cause = causeOf(placed)
    return cause ? [causes.indexOf(cause), cause.cases.indexOf(placed.testCase.id)] : [causes.length, 0]
  }
  const findings = casesIn([target])
    .filter(({ testCase }) => isFinding(testCase.verdict))
    .map((placed) => ({ placed, place: placeOf(placed) }))
    .sort(({ place: a }, { place: b }) => a[0] - b[0] || a[1] - b[1])
    .map(({ placed }) => placed)
  const groups = groupBy(findings, (placed) => (causeOf(placed) ? `${placeOf(placed)[0]}` : `rule ${placed.rule.id}`))
  return [...groups.values()].map((group) => {
    const [{ rule }] = group
    const { title = findingTitle(rule), fix = rule.fix, impact, usableBy } = causeOf(group[0]) ?? {}
    const cases = group.map(({ testCase }) => testCase)
    return {
      title,
      fix,
      impact,
      usableBy,
      findings: group,
      verdict: summarise(cases).verdict,
      isKnown: cases.every(excuseOf),
    }
  })
}

/** Such as "2 fail, 8 warn". */
export const describeCounts = ({ findings }: ShownCause): string =>
  countVerdicts(findings.map(({ testCase }) => testCase))
    .map(([verdict, count]) => `${count} ${verdict}`)
    .join(', ')

/** Such as "5 causes: 1 high, 4 low". */
export function describeCauses(causes: ShownCause[]): string {
  if (causes.length === 0) return 'no findings'
  const impacts = [...groupBy(causes, ({ impact }) => impact ?? 'unrated')].map(
    ([impact, { length }]) => `${length} ${impact}`,
  )
  return `${plural(causes.length, 'cause')}: ${impacts.join(', ')}`
}
