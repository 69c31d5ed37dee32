import type { Fault, Params } from '../../mock-op/messages/messages.ts'
import { OTHER_ISSUER } from '../edits.ts'
import { randomValue } from '../id-token/nonce.ts'
import * as needs from '../needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../rule.ts'
import {
  asksOpToLogOut,
  byFrontChannel,
  byUser,
  endsSession,
  keepsSession,
  noticesChange,
  returnsSignedOut,
} from '../scenarios/logout.ts'
import { openid } from '../specs.ts'

// The spec leaves it to the RP when it ends its own session, and sets no duty about the state that comes back.
const afterReturn: CaseOptions = { level: 'may', scenario: returnsSignedOut }

export const rpInitiated = defineRule({
  id: 'logout/rp-initiated',
  title: 'Logs the user out, at the OP too',
  level: 'should',
  spec: openid('RP-Initiated Logout 2', 'openid-connect-rpinitiated-1_0', 'RPLogout'),
  risk: 'The next person at a shared computer is signed in as the last.',
  fix: 'End your own session first, then send the browser to the end_session_endpoint with an id_token_hint.',
  needs: [needs.action('logout')],
  cases: {
    request: accepts('the logout request is valid and has an id_token_hint', {}, { scenario: asksOpToLogOut }),
    'session-ended': accepts(
      "the user's session is gone afterwards, and another user's is not",
      {},
      { scenario: endsSession(byUser) },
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

const framed = (params: () => Params): Fault => ({ frontChannelLogout: (valid) => ({ ...valid, ...params() }) })

// The RP "MAY verify" these parameters.
const ignored: CaseOptions = { level: 'may', scenario: keepsSession(byFrontChannel) }

export const frontChannel = defineRule({
  id: 'logout/front-channel',
  title: 'Ends a session when the OP loads its logout URI',
  level: 'should',
  spec: openid('Front-Channel Logout 2', 'openid-connect-frontchannel-1_0', 'RPLogout'),
  risk: 'A user who logged out at the OP stays signed in, or any site can sign the user out.',
  fix: 'Find the session by iss and sid. A cross-site frame does not bring a SameSite=Lax cookie.',
  needs: [needs.registers('frontchannel_logout_uri')],
  cases: {
    valid: accepts(
      'a frame loads the logout URI with iss and sid',
      framed(() => ({})),
      { scenario: endsSession(byFrontChannel) },
    ),
    'sid-wrong': refuses(
      'sid names another session',
      framed(() => ({ sid: randomValue() })),
      ignored,
    ),
    'iss-wrong': refuses(
      'iss names another issuer',
      framed(() => ({ iss: OTHER_ISSUER })),
      ignored,
    ),
  },
})

export const sessionCheck = defineRule({
  id: 'logout/session-check',
  title: 'Notices that the session at the OP has ended',
  level: 'should',
  spec: openid('Session Management 3', 'openid-connect-session-1_0', 'ChangeNotification'),
  risk: 'An open tab stays signed in after the user has logged out at the OP.',
  fix: 'Poll the check_session_iframe. On "changed", try prompt=none, and log the user out when that fails.',
  needs: [
    needs.need(
      ({ responseParams }) => responseParams.includes('session_state'),
      'Applies when the config has sessionManagement: true. The case may wait for half a minute.',
    ),
    needs.need(({ runsScript }) => runsScript, 'Applies with the browser driver.'),
  ],
  cases: { changed: accepts('the check_session_iframe answers "changed"', {}, { scenario: noticesChange }) },
})
