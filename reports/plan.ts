import { casesIn, isFinding, type TargetResult } from './result.ts'
import { WORST_FIRST } from './score.ts'

export type Plan = NonNullable<TargetResult['plan']>
type Module = Plan['modules'][number]

/** A module passes when all of its cases do. One that has no cases keeps the verdict and the reason it came with. */
export function scorePlan({ name, modules }: Pick<Plan, 'name' | 'modules'>, target: Omit<TargetResult, 'plan'>): Plan {
  const results = new Map(casesIn([target]).map(({ testCase }) => [testCase.id, testCase]))
  const scored = modules.map((module): Module => {
    if (module.cases.length === 0) return module
    const cases = module.cases.map(
      (id) => results.get(id) ?? { verdict: 'skip' as const, reason: `${id} is not part of this run.` },
    )
    const worst = WORST_FIRST.filter((verdict) => verdict !== 'pass').flatMap((verdict) =>
      cases.filter((it) => it.verdict === verdict),
    )[0]
    return { ...module, verdict: worst?.verdict ?? 'pass', reason: worst?.reason }
  })
  return {
    name,
    ready: !target.error && scored.every(({ required, verdict }) => !required || verdict === 'pass'),
    modules: scored,
  }
}

/** The official suite fails an RP for these, even where the spec's own level is lower. */
export const failsPlan = ({ modules }: Plan): boolean =>
  modules.some(({ required, verdict }) => required && isFinding(verdict))
