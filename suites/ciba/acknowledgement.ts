import { all, bodyMember } from '../kit/defects/edits.ts'
import { unapproved } from '../kit/impact/approvals.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { neverPolls, neverPollsBlindly } from '../kit/rp/scenarios/ciba.ts'
import { ciba } from '../kit/specs.ts'

export const acknowledgement = defineRule({
  id: 'ciba/acknowledgement',
  title: 'Validates the answer to its authentication request',
  finding: 'Does not take an acknowledgement as CIBA requires',
  level: 'must',
  spec: ciba('7.4'),
  risk: 'The client polls for a request that does not exist, or for ever.',
  fix: 'Require a 200 with auth_req_id and expires_in, and ignore members that you do not know.',
  onlyWith: ['ciba'],
  needs: [needs.ciba],
  ratings: { otherwise: unapproved },
  cases: {
    'extra-members': accepts(
      'there are two unknown members, channel and device',
      { acknowledgement: all(bodyMember('channel', 'push'), bodyMember('device', { id: 7 })) },
      { spec: ciba('7.3') },
    ),
    'id-missing': refuses(
      'auth_req_id is absent',
      { acknowledgement: bodyMember('auth_req_id', undefined) },
      { scenario: neverPollsBlindly, exclusive: true },
    ),
    'expiry-missing': refuses(
      'expires_in is absent',
      { acknowledgement: bodyMember('expires_in', undefined) },
      { scenario: neverPolls },
    ),
    'unknown-user': refuses(
      'the answer is the error unknown_user_id',
      { acknowledgement: () => ({ status: 400, body: { error: 'unknown_user_id' } }) },
      { scenario: neverPollsBlindly, exclusive: true },
    ),
  },
})
