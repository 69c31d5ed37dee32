import type { CaseResult, Level } from '../../reports/result.ts'

export interface Proof {
  passed: boolean
  /** Why it is missing, or what the reader should know though it holds. */
  detail?: string
}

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
  control?: Proof
  /** Whether the outcome proves itself, or was seen often enough. */
  confirmation: Proof
  /** Whether the RP accepts what the case changes beside its defect. With `rulesOut`, it may refuse that, and did. */
  twin?: Proof & { rulesOut?: boolean }
}

const VERDICT_BY_LEVEL = { must: 'fail', should: 'warn', may: 'note' } as const

function missingProof(findings: Findings): string | undefined {
  const { observed, detail, calibrated, delivered, control, confirmation, twin } = findings
  if (!calibrated) return `Calibration did not succeed. ${detail}`
  if (observed === 'none') return detail
  if (!delivered) return `The OP's log does not show that the RP received what this case sends. ${detail}`
  if (observed === 'rejected' && !control?.passed)
    return control?.detail ?? 'No valid login was tried afterwards, so the refusal may have had another cause.'
  if (!confirmation.passed) return `${confirmation.detail ?? 'It was not confirmed.'} ${detail}`
  return observed === 'rejected' && twin?.passed === false ? (twin.detail ?? 'Its twin was not accepted.') : undefined
}

/** The one place where a verdict is made. */
export function judge(findings: Findings): Pick<CaseResult, 'observed' | 'verdict' | 'reason'> {
  const missing = missingProof(findings)
  const isRuledOut = findings.twin?.rulesOut && missing === findings.twin.detail
  if (missing !== undefined) return { observed: 'none', verdict: isRuledOut ? 'skip' : 'inconclusive', reason: missing }
  const { expected, observed, level, detail, confirmation } = findings
  const reason = confirmation.detail ? `${detail} ${confirmation.detail}` : detail
  return { observed, verdict: observed === expected ? 'pass' : VERDICT_BY_LEVEL[level], reason }
}
