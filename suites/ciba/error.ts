import { failsWith } from '../kit/defects/polls.ts'
import { unapproved } from '../kit/impact/approvals.ts'
import * as needs from '../kit/rp/needs.ts'
import { type Case, defineRule, refuses } from '../kit/rp/rules.ts'
import { stopsPolling } from '../kit/rp/scenarios/ciba.ts'
import { ciba } from '../kit/specs.ts'

const ends = (error: string): Case =>
  refuses(`the token request gets ${error}`, failsWith(error), { scenario: stopsPolling })

export const cibaError = defineRule({
  id: 'ciba/error',
  title: 'Ends a request at an error',
  finding: 'Goes on with a request that the OP has ended',
  level: 'must',
  spec: ciba('11'),
  risk: 'A request that the user has denied stays open, or counts as approved.',
  fix: 'Poll on only after authorization_pending, slow_down or a 503. Treat each other error as the end.',
  note: 'CIBA forbids another poll in so many words only after invalid_request. For the other two it is a reading: they say that the request is over.',
  onlyWith: ['ciba'],
  needs: [needs.ciba],
  ratings: { otherwise: unapproved },
  cases: {
    'access-denied': ends('access_denied'),
    'expired-token': ends('expired_token'),
    'invalid-request': ends('invalid_request'),
  },
})
