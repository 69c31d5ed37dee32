import { type CaseResult, casesIn, type Impact, isFinding, type Result, type Verdict } from './result.ts'

export interface Change {
  target: string
  id: string
  /** Absent when that result has no such case. */
  from?: Verdict
  to?: Verdict
  reason?: string
  /** Of the later finding. */
  impact?: Impact
  /** Of the later skip. */
  waivedBy?: CaseResult['waivedBy']
}

export interface Diff {
  regressions: Change[]
  fixes: Change[]
  others: Change[]
}

const SEVERITY: Partial<Record<Verdict, number>> = { pass: 0, note: 1, warn: 2, fail: 3 }

/** Losing sight of a case that passed is a regression, and losing sight of one that failed is no fix. */
function kindOf({ from, to, waivedBy }: Change): keyof Diff {
  if (waivedBy === 'spec') return 'others'
  const [before, after] = [from && SEVERITY[from], to && SEVERITY[to]]
  if (after === undefined)
    return from === 'pass' || (to === 'inconclusive' && before === undefined) ? 'regressions' : 'others'
  if (after > (before ?? 0)) return 'regressions'
  return to === 'pass' && from && isFinding(from) ? 'fixes' : 'others'
}

export function diffResults(older: Result, newer: Result): Diff {
  // One target against one target is the same app, even under a new name.
  const [only] = older.targets.length === 1 && newer.targets.length === 1 ? newer.targets : []
  const changes = new Map<string, Change>()
  for (const [side, { targets }] of [
    ['from', older],
    ['to', newer],
  ] as const) {
    for (const {
      target: { name },
      testCase: { id, verdict, reason, impact, waivedBy },
    } of casesIn(targets)) {
      const target = only?.name ?? name
      const key = JSON.stringify([target, id])
      changes.set(key, {
        ...changes.get(key),
        target,
        id,
        [side]: verdict,
        ...(side === 'to' && { reason, impact, waivedBy }),
      })
    }
  }
  const diff: Diff = { regressions: [], fixes: [], others: [] }
  for (const change of changes.values()) if (change.from !== change.to) diff[kindOf(change)].push(change)
  return diff
}
