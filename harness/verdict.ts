import type { CaseResult, Level } from '../reports/result.ts'

export interface Findings {
  expected: CaseResult['expected']
  level: Level
  observed: CaseResult['observed']
  /** What the RP did, in a sentence. */
  detail: string
  /** A fresh context read as signed out, and a valid login as signed in. */
  calibrated: boolean
  /** The OP's log shows that the RP received the stimulus. */
  delivered: boolean
  /** Whether a valid login still worked afterwards. Absent when none was tried. */
  control?: { passed: boolean; detail?: string }
}

const VERDICT_BY_LEVEL = { must: 'fail', should: 'warn', may: 'note' } as const

function missingProof({ observed, detail, calibrated, delivered, control }: Findings): string | undefined {
  if (!calibrated) return `Calibration did not succeed. ${detail}`
  if (observed === 'none') return detail
  if (!delivered) return `The OP's log does not show that the RP received what this case sends. ${detail}`
  if (observed === 'accepted' || control?.passed) return undefined
  return control?.detail ?? 'No valid login was tried afterwards, so the refusal may have had another cause.'
}

/** The one place where a verdict is made. */
export function judge(findings: Findings): Pick<CaseResult, 'observed' | 'verdict' | 'reason'> {
  const missing = missingProof(findings)
  if (missing !== undefined) return { observed: 'none', verdict: 'inconclusive', reason: missing }
  const { expected, observed, level, detail } = findings
  return { observed, verdict: observed === expected ? 'pass' : VERDICT_BY_LEVEL[level], reason: detail }
}
