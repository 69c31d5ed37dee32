import type { CatalogueEntry } from '../../suites/entries.ts'
import type { Twin } from '../../suites/kit/rule.ts'
import type { Attempt } from '../../suites/kit/rule-kind.ts'
import type { Steadiness } from './steadiness.ts'
import { Tally } from './tally.ts'
import { type Findings, judge } from './verdict.ts'

/** A twin runs as a valid case of its own, through the scenario of the case that it stands beside. */
export function twinTally(
  entry: CatalogueEntry,
  { fault }: Twin,
  { isExclusive }: Attempt,
  steadiness: Steadiness,
): Tally {
  const testCase = { ...entry.testCase, expected: 'accepted' as const, fault }
  const job = {
    entry: { ...entry, testCase },
    attempt: { fault, frontChannel: false, isExclusive },
    label: `${entry.id}/twin`,
  }
  return new Tally(job, steadiness, { dormant: true })
}

export function twinProof({ change, mayBeRefused, advice }: Twin, { shown, confirmation }: Tally): Findings['twin'] {
  if (!shown) return undefined
  const { trial, control } = shown
  const { observation, delivered } = trial
  const { observed, reason } =
    'skip' in observation
      ? { observed: 'none', reason: observation.skip }
      : judge({
          ...observation,
          expected: 'accepted',
          level: 'must',
          calibrated: true,
          delivered,
          control,
          confirmation,
        })
  if (observed === 'accepted') return { passed: true }
  if (observed === 'none')
    return { passed: false, detail: `Nothing shows that the RP takes a valid message with ${change}. ${reason}` }
  const detail = mayBeRefused
    ? `Applies when the target takes a message with ${change}, which it refuses even with no defect.`
    : `The RP also refuses a valid message with ${change}, so this refusal says nothing of the case.`
  return { passed: false, rulesOut: mayBeRefused, detail: advice ? `${detail} ${advice}` : detail }
}
