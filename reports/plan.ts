import { casesIn, isFinding, type TargetResult, type Verdict } from './result.ts'
import { WORST_FIRST } from './score.ts'

export type Plan = NonNullable<TargetResult['plan']>
type Module = Plan['modules'][number]
type Found = ReturnType<typeof casesIn>[number]

function callChanges({ cases, forbiddenCalls = [] }: Module, found: Map<string, Found>): string[] {
  return cases
    .flatMap((id) => found.get(id)?.testCase ?? [])
    .filter(({ expected, verdict }) => expected === 'rejected' && verdict === 'pass')
    .flatMap(({ evidence }) => evidence.laterCalls ?? [])
    .filter((endpoint) => forbiddenCalls.includes(endpoint))
    .map((endpoint) => `Do not call the ${endpoint} endpoint after the bad message, though you refuse it in the end.`)
}

function scoreModule(module: Module, found: Map<string, Found>): Module {
  const cases = module.cases.map((id): { verdict: Verdict; reason: string } => {
    const { testCase, rule } = found.get(id) ?? {}
    if (!testCase) return { verdict: 'skip', reason: `${id} is not part of this run.` }
    const { verdict, reason } = testCase
    return { verdict, reason: isFinding(verdict) ? `${id}: ${reason} ${rule?.fix}` : reason }
  })
  const [worst] = WORST_FIRST.filter((verdict) => verdict !== 'pass').flatMap((verdict) =>
    cases.filter((it) => it.verdict === verdict),
  )
  const changes = [...new Set([...(module.changes ?? []), ...callChanges(module, found)])]
  if (changes.length === 0) return { ...module, verdict: worst?.verdict ?? 'pass', reason: worst?.reason }
  return {
    ...module,
    verdict: 'fail',
    reason: [...changes, ...(worst && isFinding(worst.verdict) ? [worst.reason] : [])].join(' '),
  }
}

/**
 * A module passes when all of its cases do, and the RP has nothing else to change. One that has no cases keeps the
 * verdict and the reason it came with.
 */
export function scorePlan({ name, modules }: Pick<Plan, 'name' | 'modules'>, target: Omit<TargetResult, 'plan'>): Plan {
  const found = new Map(casesIn([target]).map((it) => [it.testCase.id, it]))
  const scored = modules.map((module) => (module.cases.length === 0 ? module : scoreModule(module, found)))
  return {
    name,
    ready: !target.error && scored.every(({ required, verdict }) => !required || verdict === 'pass'),
    modules: scored,
  }
}

/** The official suite fails an RP for these, even where the spec's own level is lower. */
export const failsPlan = ({ modules }: Plan): boolean =>
  modules.some(({ required, verdict }) => required && isFinding(verdict))
