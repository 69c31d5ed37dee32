import { type Channel, type Fault, hooksOf } from '../../../mock-op/messages/messages.ts'
import type { Case } from '../rule.ts'
import type { Attempt } from '../rule-kind.ts'
import type { RpFacts } from './stage.ts'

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
export function onEachChannel(fault: Fault, { expected, channel }: Case, { channels }: RpFacts): Attempt[] {
  if (channel) return [onChannel(fault, channel)]
  const inIdToken = hooksOf(fault)[0] === 'idToken'
  const everywhere = { fault, frontChannel: inIdToken && channels.includes('front') }
  if (!inIdToken || expected === 'accepted' || channels.length < 2) return [everywhere]
  return [
    { ...everywhere, label: 'In both ID tokens' },
    ...channels.map((only) => ({ ...onChannel(fault, only), label: LABELS[only] })),
  ]
}
