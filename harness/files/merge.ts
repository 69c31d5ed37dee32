import { isDeepStrictEqual } from 'node:util'
import { firstOf } from '../../base/first-of.ts'
import { SetupError } from '../../base/setup-error.ts'
import { scorePlan } from '../../reports/plan.ts'
import { casesIn, type Placed, type Result, type TargetResult } from '../../reports/result.ts'
import { scoreOf, summarise } from '../../reports/score.ts'
import { catalogue } from '../../suites/catalogue.ts'
import { assessed } from '../verdicts/causes.ts'

interface Shard {
  file: string
  result: Result
}

/** What all shards of one run have in common. */
const identityOf = ({ version, profile, seed, selection, targets, baseline }: Result): Record<string, unknown> => ({
  version,
  profile,
  seed,
  'number of shards': selection.shard?.count,
  selection: { ...selection, shard: undefined },
  targets: targets.map(({ name }) => name),
  baseline: baseline?.file,
})

function inOrder(shards: Shard[]): Result[] {
  const first = firstOf(shards)
  for (const { file, result } of shards) {
    if (!result.selection.shard) throw new SetupError(`${file} is not from a run with --shard.`)
    const differing = Object.entries(identityOf(result)).find(
      ([name, value]) => !isDeepStrictEqual(value, identityOf(first.result)[name]),
    )
    if (differing)
      throw new SetupError(
        `${file} and ${first.file} differ in their ${differing[0]}. Run every shard with the same config and flags.`,
      )
  }
  const count = first.result.selection.shard?.count ?? 0
  return Array.from({ length: Math.min(count, shards.length + 1) }, (_, offset) => {
    const [found, twin] = shards.filter(({ result }) => result.selection.shard?.index === offset + 1)
    if (!found)
      throw new SetupError(`Shard ${offset + 1}/${count} is missing. Give the result of each of the ${count} shards.`)
    if (twin) throw new SetupError(`Shard ${offset + 1}/${count} is there twice: ${found.file} and ${twin.file}.`)
    return found.result
  })
}

function mergeTarget(parts: TargetResult[]): TargetResult {
  // The cases were dealt out like cards, so picking them up in turn restores their order.
  const hands = parts.map((part) => casesIn([part]))
  const dealt = (hands[0] ?? []).flatMap((_, round) => hands.flatMap((hand): Placed[] => hand.slice(round, round + 1)))
  if (
    new Set(dealt.map(({ testCase }) => testCase.id)).size !== hands.flat().length ||
    hands.some(({ length }) => length < (hands[0]?.length ?? 0) - 1)
  ) {
    throw new SetupError(`The shards of "${parts[0]?.name}" do not fit together. Run every shard with the same config.`)
  }
  const rules = [...new Map(dealt.map(({ rule }) => [rule.id, rule])).values()].map((rule) => {
    const cases = dealt.filter((placed) => placed.rule.id === rule.id).map(({ testCase }) => testCase)
    return { ...rule, ...summarise(cases), cases }
  })
  const traits = parts.flatMap((part) => part.traits ?? [])
  const whole = {
    ...firstOf(parts),
    traits: parts.find((part) => part.traits) && [...new Set(traits)],
    notes: [...new Set(parts.flatMap(({ notes }) => notes))],
    unsteady: parts.find(({ unsteady }) => unsteady)?.unsteady,
    error: parts.find(({ error }) => error)?.error,
    score: scoreOf(rules),
    rules,
  }
  // Impact and causes depend on findings that other shards made. Older results have neither.
  const merged = whole.causes ? assessed(whole, catalogue) : whole
  return { ...merged, plan: merged.plan && scorePlan(merged.plan, merged) }
}

/** The result that one whole run would have given. */
export function mergeShards(shards: Shard[]): Result {
  const results = inOrder(shards)
  const first = firstOf(results)
  const problems = new Map(
    results.flatMap(({ baseline }) => baseline?.problems ?? []).map((problem) => [JSON.stringify(problem), problem]),
  )
  return {
    ...first,
    startedAt: firstOf(results.map(({ startedAt }) => startedAt).sort()),
    ms: results.reduce((sum, { ms }) => sum + ms, 0),
    selection: { ...first.selection, shard: undefined },
    baseline: first.baseline && { ...first.baseline, problems: [...problems.values()] },
    targets: first.targets.map((_, index) => mergeTarget(results.flatMap(({ targets }) => targets[index] ?? []))),
  }
}
