import { randomValue } from '../kit/defects/edits.ts'
import { high, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { asksOpToLogOut, byUser, endsSession, returnsSignedOut } from '../kit/rp/scenarios/logout.ts'
import { openid } from '../kit/specs.ts'

// The spec leaves it to the RP when it ends its own session, and sets no duty about the state that comes back.
const afterReturn: CaseOptions = { level: 'may', needs: [needs.webApp], scenario: returnsSignedOut }

export const rpInitiated = defineRule({
  id: 'logout/rp-initiated',
  title: 'Logs the user out, at the OP too',
  finding: 'Does not log the user out as it should',
  level: 'should',
  spec: openid('RP-Initiated Logout 2', 'openid-connect-rpinitiated-1_0', 'RPLogout'),
  risk: 'The next person at a shared computer is signed in as the last.',
  fix: 'End your own session first, then send the browser to the end_session_endpoint with an id_token_hint.',
  needs: [needs.action('logout')],
  ratings: {
    'session-ended': high("The next person at a user's browser is still signed in as them, after they logged out."),
    request: low('Nobody gets in by it. The user may stay signed in at the OP.'),
    otherwise: low('Nobody, unless the way back from the OP is broken off or changed.'),
  },
  cases: {
    request: accepts('the logout request is valid and has an id_token_hint', {}, { scenario: asksOpToLogOut }),
    'session-ended': accepts(
      "the user's session is gone afterwards, and another user's is not",
      {},
      { needs: [needs.webApp], scenario: endsSession(byUser) },
    ),
    'state-wrong': refuses(
      'the browser comes back with another state, which must leave no session',
      { postLogoutResponse: () => ({ state: randomValue() }) },
      afterReturn,
    ),
    'state-missing': refuses(
      'the browser comes back with no state, which must leave no session',
      { postLogoutResponse: () => ({}) },
      afterReturn,
    ),
  },
})
