import type { z } from 'zod'
import type { resultSchema } from './result-schema.ts'

export type Result = z.infer<typeof resultSchema>
export type TargetResult = Result['targets'][number]
export type RuleResult = TargetResult['rules'][number]
export type CaseResult = RuleResult['cases'][number]
export type Evidence = CaseResult['evidence']
export type Score = TargetResult['score']
export type Verdict = CaseResult['verdict']
export type Level = CaseResult['level']

export type Impact = NonNullable<CaseResult['impact']>
export type Cause = NonNullable<TargetResult['causes']>[number]

/** Worst first. */
export const IMPACTS = ['critical', 'high', 'low', 'interop'] as const satisfies Impact[]

export const LEVELS: Level[] = ['must', 'should', 'may']

export interface Placed {
  target: TargetResult
  rule: RuleResult
  testCase: CaseResult
}

export const casesIn = (targets: TargetResult[]): Placed[] =>
  targets.flatMap((target) =>
    target.rules.flatMap((rule) => rule.cases.map((testCase) => ({ target, rule, testCase }))),
  )

/** The RP did not do what the case expects. */
export const isFinding = (verdict: Verdict): boolean => verdict === 'fail' || verdict === 'warn' || verdict === 'note'

export const NO_CERTIFICATION = 'oidc-gauntlet grants no certification. Only the OpenID Foundation does.'

/** After an error of the target, the cases that never ran have nothing of their own to say. */
export const needsAttention = ({ verdict, ms }: CaseResult, targetError?: string): boolean =>
  isFinding(verdict) || (verdict === 'inconclusive' && (ms > 0 || !targetError))

export const specOf = ({ rule, testCase }: Omit<Placed, 'target'>): Pick<RuleResult, 'spec' | 'specLabel'> => ({
  spec: testCase.spec ?? rule.spec,
  specLabel: testCase.specLabel ?? rule.specLabel,
})
