/** One mistake that explains the findings of several cases. */
export interface Cause {
  /** What the target did. */
  title: string
  fix: string
  /** The suites, rules and cases whose findings it explains. */
  covers: string[]
  /** Which of those cases it covers. By default the ones that should be refused. */
  of?: 'rejected' | 'accepted' | 'any'
  /** It is claimed only when each of these has a finding. Without them, one finding that it covers is enough. */
  shownBy?: string[]
  /** It is claimed only when this passed, which rules out a wider mistake. */
  needsPass?: string
  /** It is claimed only in the hybrid flow, and when none of its findings came through the browser. */
  isOfSecondToken?: boolean
  /** It is not claimed when the target passed a refusal among these. */
  refutedBy?: string[]
}
