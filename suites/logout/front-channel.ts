import type { Fault, Params } from '../../mock-op/messages/messages.ts'
import { OTHER_ISSUER, randomValue } from '../kit/defects/edits.ts'
import { outlivesLogout } from '../kit/impact/logins.ts'
import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { byFrontChannel, endsSession, keepsSession } from '../kit/rp/scenarios/logout.ts'
import { openid } from '../kit/specs.ts'

const framed = (params: () => Params): Fault => ({ frontChannelLogout: (valid) => ({ ...valid, ...params() }) })

// The RP "MAY verify" these parameters.
const ignored: CaseOptions = { level: 'may', scenario: keepsSession(byFrontChannel) }

export const frontChannel = defineRule({
  id: 'logout/front-channel',
  title: 'Ends a session when the OP loads its logout URI',
  finding: 'Mishandles a front-channel logout',
  level: 'should',
  spec: openid('Front-Channel Logout 2', 'openid-connect-frontchannel-1_0', 'RPLogout'),
  risk: 'A user who logged out at the OP stays signed in, or any site can sign the user out.',
  fix: "Find the session by iss and sid. A cross-site frame has neither a SameSite=Lax cookie nor the page's own storage.",
  needs: [needs.webApp, needs.registers('frontchannel_logout_uri')],
  ratings: {
    valid: outlivesLogout,
    otherwise: low('Nobody gets a session by it. Another site can sign out a user who visits it.'),
  },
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
