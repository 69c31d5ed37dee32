import { outlivesLogout } from '../kit/impact/logins.ts'
import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { ignoresOtherFrame, noticesChange } from '../kit/rp/scenarios/session-check.ts'
import { openid } from '../kit/specs.ts'

export const sessionCheck = defineRule({
  id: 'logout/session-check',
  title: 'Notices from the OP alone that the session there has ended',
  finding: 'Misses the end of the session at the OP, or believes another frame',
  level: 'should',
  spec: openid('Session Management 3', 'openid-connect-session-1_0', 'ChangeNotification'),
  risk: 'An open tab stays signed in after the user has logged out at the OP.',
  fix: 'Poll the check_session_iframe, and read only messages from its origin. On "changed", try prompt=none, and log the user out when that fails.',
  needs: [
    needs.need(
      ({ features }) => features.sessionManagement,
      'Applies when the config has sessionManagement: true. The case may wait for half a minute.',
    ),
    needs.need(({ runsScript }) => runsScript, 'Applies with the browser driver.'),
  ],
  ratings: {
    changed: outlivesLogout,
    'other-origin': low('Nobody gets a session by it. A site that frames or opens the app can sign its user out.'),
  },
  cases: {
    changed: accepts('the check_session_iframe answers "changed"', {}, { scenario: noticesChange }),
    'other-origin': refuses(
      'a frame of another origin posts "changed" to the page',
      { settings: { hasOtherFrame: true } },
      {
        scenario: ignoresOtherFrame,
        level: 'must',
        spec: openid('Session Management 3.1', 'openid-connect-session-1_0', 'RPiframe'),
      },
    ),
  },
})
