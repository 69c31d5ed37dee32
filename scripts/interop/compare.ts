import type { Verdict } from '../../reports/result.ts'
import type { Confirmation, Expectations, Verdicts } from './examples.ts'

export interface Entry {
  target: string
  id: string
  verdict: Verdict
}

export const entriesOf = (verdicts: Verdicts): Entry[] =>
  Object.entries(verdicts).flatMap(([target, cases]) =>
    Object.entries(cases).map(([id, verdict]) => ({ target, id, verdict })),
  )

export const ruleOf = (caseId: string): string => caseId.slice(0, caseId.lastIndexOf('/'))

/** An inconclusive case counts too: nobody should record one without knowing its cause. */
export const findingsOf = (verdicts: Verdicts): Entry[] =>
  entriesOf(verdicts).filter(({ verdict }) => verdict !== 'pass' && verdict !== 'skip')

export const confirms = ({ covers, targets }: Confirmation, { target, id }: Entry): boolean =>
  (targets?.includes(target) ?? true) && (covers.includes(id) || covers.includes(ruleOf(id)))

/** The verdicts less those of the given suites, rules and cases. */
export const without = (verdicts: Verdicts, ids: string[]): Verdicts =>
  Object.fromEntries(
    Object.entries(verdicts).map(([target, cases]) => [
      target,
      Object.fromEntries(Object.entries(cases).filter(([id]) => !ids.some((left) => `${id}/`.startsWith(`${left}/`)))),
    ]),
  )

export function differences(expected: Verdicts, actual: Verdicts): string[] {
  const changed = entriesOf(actual).flatMap(({ target, id, verdict }) => {
    const wanted = expected[target]?.[id]
    if (wanted === verdict) return []
    return `${target}: ${id} ${wanted ? `is ${verdict}, expected ${wanted}` : `is new, and is ${verdict}`}`
  })
  const missing = entriesOf(expected).filter(({ target, id }) => !actual[target]?.[id])
  return [...changed, ...missing.map(({ target, id }) => `${target}: ${id} is missing from the result`)]
}

/** Findings without a confirmation, and confirmations without a finding. */
export function confirmationGaps({
  verdicts,
  confirmations,
}: Pick<Expectations, 'verdicts' | 'confirmations'>): string[] {
  const findings = findingsOf(verdicts)
  const unconfirmed = findings
    .filter((finding) => !confirmations.some((confirmation) => confirms(confirmation, finding)))
    .map(({ target, id, verdict }) => `${target}: ${id} is ${verdict}, and has no confirmation`)
  const stale = confirmations.flatMap((confirmation) =>
    confirmation.covers
      .filter((id) => !findings.some((finding) => confirms({ ...confirmation, covers: [id] }, finding)))
      .map((id) => `${id} has a confirmation, and no finding`),
  )
  return [...unconfirmed, ...stale]
}

/** Critical and high causes that nobody has checked against the source, and checks of causes that are neither. */
export function impactGaps({ causes, impactChecks }: Pick<Expectations, 'causes' | 'impactChecks'>): string[] {
  const severe = Object.values(causes)
    .flat()
    .filter(({ impact }) => impact === 'critical' || impact === 'high')
    .map(({ title }) => title)
  return [
    ...severe.filter((title) => !impactChecks[title]).map((title) => `"${title}" has no entry in impactChecks`),
    ...Object.keys(impactChecks)
      .filter((title) => !severe.includes(title))
      .map((title) => `"${title}" is in impactChecks, and is no critical or high cause`),
  ]
}
