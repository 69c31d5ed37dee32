import { outlivesLogout } from '../kit/impact/logins.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { noticesChange } from '../kit/rp/scenarios/logout.ts'
import { openid } from '../kit/specs.ts'

export const sessionCheck = defineRule({
  id: 'logout/session-check',
  title: 'Notices that the session at the OP has ended',
  finding: 'Does not notice that the session at the OP has ended',
  level: 'should',
  spec: openid('Session Management 3', 'openid-connect-session-1_0', 'ChangeNotification'),
  risk: 'An open tab stays signed in after the user has logged out at the OP.',
  fix: 'Poll the check_session_iframe. On "changed", try prompt=none, and log the user out when that fails.',
  needs: [
    needs.need(
      ({ features }) => features.sessionManagement,
      'Applies when the config has sessionManagement: true. The case may wait for half a minute.',
    ),
    needs.need(({ runsScript }) => runsScript, 'Applies with the browser driver.'),
  ],
  ratings: { changed: outlivesLogout },
  cases: { changed: accepts('the check_session_iframe answers "changed"', {}, { scenario: noticesChange }) },
})
