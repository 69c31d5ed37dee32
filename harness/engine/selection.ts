import { SetupError } from '../../base/setup-error.ts'
import { type CatalogueEntry, casesOf, knownIds, selects } from '../../suites/entries.ts'
import { isFapi, type Profile } from '../../suites/kit/levels.ts'
import type { Extra } from '../../suites/kit/rule.ts'
import { kindOf } from '../../suites/kit/rule-kind.ts'
import type { PlanName } from '../../suites/oidf/plans.ts'
import type { Target } from '../config/target.ts'
import { didYouMean } from '../files/nearest.ts'
import { casesOfPlan } from './plan.ts'

export interface Selection {
  only: string[]
  skip: string[]
  plan?: PlanName
  profile: Profile
  shard?: { index: number; count: number }
}

export const anySelects = (selectors: string[], id: string): boolean =>
  selectors.some((selector) => selects(selector, id))

/** A selector that matches nothing is a typo, and a typo must not pass for a green run. */
export function checkSelectors(flag: string, selectors: string[], cases: { id: string }[]): void {
  const known = knownIds(cases)
  const unknown = selectors.find((selector) => !known.includes(selector))
  if (unknown === undefined) return
  throw new SetupError(
    `${flag} "${unknown}" matches no suite, rule or case.${didYouMean(unknown, known)} \`oidc-gauntlet list\` shows them all.`,
  )
}

/** The cases that a target of its kind can have. */
export const casesFor = ({ rules, ruleKind, takes }: Target): CatalogueEntry[] =>
  casesOf(rules.filter((rule) => kindOf(rule) === ruleKind)).filter(({ id }) => !takes || anySelects(takes, id))

/** The cases that the result has a row for. Those that `skip` names are among them, as skips. */
export function selectedCases(target: Target, { only, plan, profile }: Selection): CatalogueEntry[] {
  const planned = plan && casesOfPlan(plan)
  const has = (extra: Extra): unknown => (isFapi(extra) || extra === 'haip' ? extra === profile : target.optIns[extra])
  // The rules of another profile or set-up are left out, unless they were asked for. Then they are skipped, and say why.
  return casesFor(target)
    .filter(({ id, rule }) =>
      only.length === 0 ? planned || (rule.onlyWith?.some(has) ?? true) : anySelects(only, id),
    )
    .filter(({ id }) => !planned || planned.includes(id))
}

/** Dealt out in turn, so that each shard gets its part of the slow cases at the end. */
export const ofShard = (entries: CatalogueEntry[], { shard }: Selection): CatalogueEntry[] =>
  entries.filter((_, position) => !shard || position % shard.count === shard.index - 1)

export function checkSelection(targets: Target[], selection: Selection): void {
  const cases = targets.flatMap(({ rules }) => casesOf(rules))
  checkSelectors('--only', selection.only, cases)
  checkSelectors('--skip', selection.skip, cases)
  const left = targets
    .flatMap((target) => selectedCases(target, selection))
    .filter(({ id }) => !anySelects(selection.skip, id))
  if (left.length === 0)
    throw new SetupError(
      'The selection leaves no case to run. Check --only, --skip and --plan against the kind of the target.',
    )
}

export function selectedTargets<T extends Target>(targets: T[], names: string[] = []): T[] {
  const known = targets.map(({ name }) => name)
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined) throw new SetupError(`The config has no target "${unknown}".${didYouMean(unknown, known)}`)
  return targets.filter(({ name }) => names.length === 0 || names.includes(name))
}
