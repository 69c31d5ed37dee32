import type { Plan } from '../../reports/plan.ts'
import { casesOf, catalogue } from '../../suites/catalogue.ts'
import { rpRules } from '../../suites/kit/rp/rules.ts'
import type { RpFacts } from '../../suites/kit/rp/stage.ts'
import { OIDF_MODULES, type OidfModule, PLANS, type PlanName } from '../../suites/oidf-modules.ts'

const modulesOf = (plan: PlanName): OidfModule[] => OIDF_MODULES.filter(({ plans }) => plans.includes(plan))

export const casesOfPlan = (plan: PlanName): string[] => modulesOf(plan).flatMap(({ cases }) => cases)

function applicable(ids: string[], rp: RpFacts): string[] {
  const fit = rpRules.fit(rp)
  const found = casesOf(catalogue).filter((entry) => ids.includes(entry.id) && !fit.whyNot(entry))
  return found.length > 0 ? found.map(({ id }) => id) : ids
}

export type PlanOutline = Pick<Plan, 'name' | 'modules'>

/** Which cases stand for each module with this RP, before any has run. Without facts, calibration did not succeed. */
export function outlinePlan(name: PlanName, rp?: RpFacts): PlanOutline {
  const modules = modulesOf(name).map(({ name: module, cases, anyCase, needs = [], required, note }) => {
    const unmet = rp && [...PLANS[name], ...needs].map((need) => need(rp)).find(Boolean)
    const usable = rp && anyCase ? applicable(cases, rp) : cases
    const outline = { name: module, required: !rp || !required || Boolean(required(rp)), verdict: 'skip' as const }
    return unmet || cases.length === 0
      ? { ...outline, cases: [], reason: unmet ?? note }
      : { ...outline, cases: usable }
  })
  return { name, modules }
}
