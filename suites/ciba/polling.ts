import { firstPoll, interval } from '../kit/defects/polls.ts'
import { each, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { keepsGapsOf, waitsForAnswer } from '../kit/rp/scenarios/ciba.ts'
import { ciba } from '../kit/specs.ts'

const after = (pendingPolls: number) => ({ settings: { pendingPolls } })

export const polling = defineRule({
  id: 'ciba/polling',
  title: 'Polls no faster than the OP allows',
  finding: 'Does not poll as the OP asks',
  level: 'must',
  spec: ciba('10.1'),
  risk: 'The OP ends the request with invalid_request, or throttles the client.',
  fix: 'Wait for the interval, 5 s by default, and for the answer to the poll before. After slow_down add 5 s to it, for good.',
  note: 'The interval bounds the gap between two polls, so a first poll at once is allowed.',
  onlyWith: ['ciba'],
  needs: [needs.cibaMode('poll')],
  ratings: each(
    ['interval', 'default-interval', 'slow-down', 'no-overlap'],
    low('Nobody. An OP may end such requests.'),
  ),
  cases: {
    // Longer than the default, which a client may always use.
    interval: accepts('the interval is 6 s', { ...interval(6), ...after(1) }, { scenario: keepsGapsOf(6) }),
    'default-interval': accepts(
      'there is no interval',
      { ...interval(), ...after(1) },
      { scenario: keepsGapsOf(5), spec: ciba('7.3') },
    ),
    'slow-down': accepts(
      'the interval is 1 s, and the first of three polls gets slow_down',
      { ...firstPoll({ body: { error: 'slow_down' } }), ...interval(1), ...after(2) },
      { scenario: keepsGapsOf(6), spec: ciba('11') },
    ),
    'no-overlap': accepts(
      'the interval is 1 s, and the answer to a poll takes 3 s',
      { ...firstPoll({ heldSeconds: 3 }), ...interval(1), ...after(1) },
      { scenario: waitsForAnswer },
    ),
  },
})
