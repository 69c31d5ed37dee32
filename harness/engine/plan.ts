import type { Plan } from '../../reports/plan.ts'
import { casesOf } from '../../suites/entries.ts'
import { rpRules } from '../../suites/kit/rp/rules.ts'
import type { Action } from '../../suites/kit/rp/stage.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import type { Fit } from '../../suites/kit/rule-kind.ts'
import { type Condition, changesFor, type Rehearsal } from '../../suites/oidf/conditions.ts'
import type { OidfModule } from '../../suites/oidf/module.ts'
import { OIDF_MODULES } from '../../suites/oidf/modules.ts'
import { PLANS, type PlanName } from '../../suites/oidf/plans.ts'
import { tokenRules } from '../../suites/token-rules.ts'

const modulesOf = (plan: PlanName): OidfModule[] => OIDF_MODULES.filter(({ plans }) => plans.includes(plan))

export const casesOfPlan = (plan: PlanName): string[] => [
  ...modulesOf(plan).flatMap(({ cases }) => cases),
  ...PLANS[plan].cases,
]

const conditionsOf = (plan: PlanName, { hasNoLogin, conditions = [] }: OidfModule): Condition[] => [
  ...(hasNoLogin ? [] : PLANS[plan].conditions),
  ...conditions,
]

/** Those that the plan's conditions are judged by. */
export const actionsOfPlan = (plan: PlanName): Action[] => [
  ...new Set(modulesOf(plan).flatMap((module) => conditionsOf(plan, module).flatMap(({ action }) => action ?? []))),
]

function applicable(ids: string[], fit: Fit, rules = tokenRules): string[] {
  return casesOf(rules).flatMap((entry) => (ids.includes(entry.id) && !fit.whyNot(entry) ? entry.id : []))
}

export type PlanOutline = Pick<Plan, 'name' | 'modules'>

function outlineModule(plan: PlanName, module: OidfModule, rehearsal: Rehearsal): Plan['modules'][number] {
  const { name, cases, anyCase, needs = [], required, note, hasNoLogin, forbids } = module
  const { rp } = rehearsal
  const fit = rpRules.fit(rp)
  const outline = { name, required: !required || Boolean(required(rp)), verdict: 'skip' as const }
  const unmet = [...PLANS[plan].needs, ...needs].map((need) => need(rp)).find(Boolean)
  if (unmet || cases.length === 0) return { ...outline, cases: [], reason: unmet ?? note }
  const fitting = anyCase ? applicable(cases, fit) : []
  const shared = hasNoLogin ? [] : applicable(PLANS[plan].cases, fit)
  const changes = changesFor(conditionsOf(plan, module), rehearsal)
  // Outside FAPI, an RP in the code flow may answer a bad token by starting over, and so redeem another code.
  const mayRedeemAgain = !PLANS[plan].profile && !rp.channels.includes('front')
  return {
    ...outline,
    cases: [...new Set([...(fitting.length > 0 ? fitting : cases), ...shared])],
    changes: changes.length > 0 ? changes : undefined,
    forbiddenCalls: forbids?.filter((endpoint) => endpoint !== 'token' || !mayRedeemAgain),
  }
}

/** What stands for each module with this RP, before any case has run. Without a rehearsal, calibration did not succeed. */
export function outlinePlan(plan: PlanName, rehearsal?: Rehearsal): PlanOutline {
  const modules = modulesOf(plan).map((module) => {
    if (rehearsal) return outlineModule(plan, module, rehearsal)
    const { name, cases, note } = module
    return { name, required: true, verdict: 'skip' as const, cases, reason: cases.length === 0 ? note : undefined }
  })
  return { name: plan, modules }
}

/**
 * For a kind other than the RP's. A module is part of the plan where one of its cases applies, since the official suite
 * picks its modules by the same facts, such as the format of the credential.
 */
export function outlineByFit(plan: PlanName, fit: Fit, rules: Rule[], changes: string[] = []): PlanOutline {
  const shared = applicable(PLANS[plan].cases, fit, rules)
  const modules = modulesOf(plan).map(({ name, cases, note }) => {
    const own = applicable(cases, fit, rules)
    const outline = { name, verdict: 'skip' as const }
    if (own.length > 0)
      return {
        ...outline,
        required: true,
        cases: [...new Set([...own, ...shared])],
        changes: changes.length > 0 ? changes : undefined,
      }
    const first = casesOf(rules).find(({ id }) => id === cases[0])
    return { ...outline, required: !first, cases: [], reason: first ? fit.whyNot(first) : note }
  })
  return { name: plan, modules }
}
