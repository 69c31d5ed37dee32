import { firstPoll, interval } from '../kit/defects/polls.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { keepsGapsOf } from '../kit/rp/scenarios/ciba.ts'
import { ciba } from '../kit/specs.ts'

export const retryAfter = defineRule({
  id: 'ciba/retry-after',
  title: 'Polls again when a busy OP says to',
  finding: 'Does not heed Retry-After when it polls',
  level: 'should',
  spec: ciba('10.1'),
  risk: 'Requests fail whenever the OP is busy, or the client adds to its load.',
  fix: 'On a 503 with Retry-After, wait for that long and poll again.',
  onlyWith: ['ciba'],
  needs: [needs.cibaMode('poll')],
  cases: {
    unavailable: accepts(
      'the first poll gets a 503 with a Retry-After of 6 s',
      { ...firstPoll({ status: 503, body: 'Busy', retryAfter: 6 }), ...interval(1), settings: { pendingPolls: 1 } },
      { scenario: keepsGapsOf(6) },
    ),
  },
})
