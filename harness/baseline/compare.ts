import { isFailure } from '../../reports/outcome.ts'
import { casesIn, isFinding, type Placed, type Result } from '../../reports/result.ts'
import { didYouMean } from '../files/nearest.ts'
import type { Baseline, Entry } from './file.ts'

type Problem = NonNullable<Result['baseline']>['problems'][number]

/** The IDs of all cases of each target of the config, whether this run selected them or not. */
export type Existing = Map<string, string[]>

const covers = ({ id, target }: Entry, placed: Placed): boolean =>
  id === placed.testCase.id && (target ?? placed.target.name) === placed.target.name

function unknownName({ id, target }: Pick<Entry, 'id' | 'target'>, existing: Existing): string | undefined {
  if (target !== undefined && !existing.has(target))
    return `The config has no target "${target}".${didYouMean(target, [...existing.keys()])}`
  const ids = target === undefined ? [...existing.values()].flat() : (existing.get(target) ?? [])
  return ids.includes(id) ? undefined : `There is no such case.${didYouMean(id, ids)}`
}

/**
 * Why an entry no longer describes the RP. Cases that this run left out, or could not judge, say nothing of that.
 * Nor does one whose finding the specs turn out to allow.
 */
function staleness(entry: Entry, { targets }: Result, existing: Existing): string | undefined {
  const verdicts = casesIn(targets)
    .filter((placed) => covers(entry, placed) && placed.testCase.waivedBy !== 'spec')
    .map(({ testCase }) => testCase.verdict)
  const holders = entry.target === undefined ? [...existing.values()].filter((ids) => ids.includes(entry.id)).length : 1
  const unknown = unknownName(entry, existing)
  if (unknown || verdicts.length < holders || verdicts.some((verdict) => verdict !== 'pass' && verdict !== 'skip'))
    return unknown
  return verdicts.includes('pass')
    ? 'It is listed as a known failure, and now passes.'
    : 'It is listed as a known failure, and is now skipped.'
}

/** A case that the config or the specs waive is not lost unseen. */
function lostCoverage({ ran }: Baseline, { targets }: Result, existing: Existing): Problem[] {
  const skipped = casesIn(targets).filter(({ testCase }) => testCase.verdict === 'skip' && !testCase.waivedBy)
  return ran.flatMap(({ target, cases }) =>
    (existing.has(target) ? cases : cases.slice(0, 1)).flatMap((id) => {
      const skip = skipped.find((placed) => placed.target.name === target && placed.testCase.id === id)
      const reason = skip
        ? `is now skipped: ${skip.testCase.reason}`
        : unknownName({ id, target }, existing)?.replace(/^/, 'is gone. ')
      return reason ? [{ target, id, message: `It used to run, and ${reason}` }] : []
    }),
  )
}

/** The result with its known failures marked, and with the ways in which the baseline no longer holds. */
export function withBaseline(plain: Result, baseline: Baseline, file: string, existing: Existing): Result {
  const result = structuredClone(plain)
  const today = result.startedAt.slice(0, 10)
  const isExpired = ({ expires }: Entry): boolean => expires !== undefined && expires < today
  for (const placed of casesIn(result.targets).filter(({ testCase }) => isFinding(testCase.verdict))) {
    const entry = baseline.known.find((it) => covers(it, placed) && !isExpired(it))
    if (entry) placed.testCase.known = { reason: entry.reason, expires: entry.expires }
  }
  const stale = baseline.known.flatMap((entry): Problem[] => {
    const message =
      staleness(entry, result, existing) ??
      (isExpired(entry) ? `Its entry expired on ${entry.expires}: ${entry.reason}` : undefined)
    return message ? [{ target: entry.target, id: entry.id, message }] : []
  })
  return { ...result, baseline: { file, problems: [...stale, ...lostCoverage(baseline, result, existing)] } }
}

/** Adds the new failures and drops the stale entries. The rest stay as people wrote them, even when expired. */
export function updatedBaseline({ known, ran }: Baseline, result: Result, existing: Existing): Baseline {
  const cases = casesIn(result.targets)
  const kept = known.filter((entry) => !staleness(entry, result, existing))
  const added = cases
    .filter((placed) => isFailure(placed.testCase, result) && !kept.some((entry) => covers(entry, placed)))
    .map(({ target, testCase: { id, description } }) => ({
      id,
      ...(existing.size > 1 && { target: target.name }),
      reason: `Not explained yet: ${description}.`,
    }))
  const ranNow = [...existing].map(([target, ids]) => {
    const before = new Set(ran.find((it) => it.target === target)?.cases)
    const verdicts = new Map(
      cases.filter((placed) => placed.target.name === target).map(({ testCase }) => [testCase.id, testCase.verdict]),
    )
    return { target, cases: ids.filter((id) => (verdicts.has(id) ? verdicts.get(id) !== 'skip' : before.has(id))) }
  })
  return { known: [...kept, ...added], ran: ranNow.filter((it) => it.cases.length > 0) }
}
