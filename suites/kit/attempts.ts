import { type Channel, type Fault, hooksOf, isShared } from '../../mock-op/messages/messages.ts'
import type { Case, Rule, Twin } from './rule.ts'
import type { RpFacts } from './stage.ts'

/** One run of a case. A case's verdict is the worst of its attempts. */
export interface Attempt {
  fault: Fault
  /** The defect reaches the RP through the browser, where TLS to the OP vouches for nothing. */
  frontChannel: boolean
  /** Tells the attempts of one case apart. */
  label?: string
  twin?: Twin
}

export const isExclusive = ({ exclusive, fault }: Case): boolean => exclusive ?? hooksOf(fault).some(isShared)

export function whyNotApplicable(rule: Rule, testCase: Case, rp: RpFacts): string | undefined {
  if (rule.forApi && rp.kind !== 'api') return 'Applies to a target of the kind api.'
  if (rule.profile && !rp.features.fapi) return `Applies with --profile ${rule.profile}.`
  for (const need of [...(rule.needs ?? []), ...(testCase.needs ?? [])]) {
    const reason = need(rp)
    if (reason) return reason
  }
  return undefined
}

const LABELS = { front: 'In the front-channel ID token', back: "In the token endpoint's ID token" }

function onChannel(fault: Fault, channel: Channel): Attempt {
  const { idToken } = fault
  return {
    fault: {
      ...fault,
      idToken: (draft, context) => (context.channel === channel && idToken ? idToken(draft, context) : draft),
    },
    frontChannel: channel === 'front',
  }
}

/**
 * The hybrid flow has two ID tokens. A defect in both would pass an RP that checks only one, and a defect in one
 * would pass an RP that only compares the two. So all three are tried.
 */
function onEachChannel(fault: Fault, { expected, channel }: Case, { channels }: RpFacts): Attempt[] {
  if (channel) return [onChannel(fault, channel)]
  const inIdToken = hooksOf(fault)[0] === 'idToken'
  const everywhere = { fault, frontChannel: inIdToken && channels.includes('front') }
  if (!inIdToken || expected === 'accepted' || channels.length < 2) return [everywhere]
  return [
    { ...everywhere, label: 'In both ID tokens' },
    ...channels.map((only) => ({ ...onChannel(fault, only), label: LABELS[only] })),
  ]
}

export function attemptsOf(testCase: Case, rp: RpFacts): Attempt[] {
  const { fault, twin, variants = {} } = testCase
  return [
    ...onEachChannel(fault, testCase, rp).map((attempt) => ({ ...attempt, twin })),
    ...Object.entries(variants).flatMap(([name, variant]) =>
      onEachChannel(variant, testCase, rp).map((attempt) => ({
        ...attempt,
        label: attempt.label ? `${attempt.label}, ${name}` : name.replace(/^./, (first) => first.toUpperCase()),
      })),
    ),
  ]
}
