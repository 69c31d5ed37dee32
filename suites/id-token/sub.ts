import { idToken, subject, without } from '../kit/defects/edits.ts'
import { anotherUser } from '../kit/defects/subjects.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import { rejected } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { afterLogin, byLastSession } from '../kit/rp/scenarios/login.ts'
import { eventsAt, type Scenario } from '../kit/rp/stage.ts'
import { core } from '../kit/specs.ts'

/** An RP that goes on to UserInfo has let the ID token through, and no token can take that second check away. */
const noticesUserinfo: Scenario = async (stage) => {
  const { visitor, session } = await afterLogin(stage, stage.fault)
  if (session.signedIn || eventsAt(visitor, 'userinfo').length === 0) return byLastSession(stage, session)
  return rejected(
    `${session.summary} The RP refused only after it had called UserInfo, so a login without that call is left open.`,
  )
}

const namesNobody: CaseOptions = { ...anotherUser(), scenario: noticesUserinfo }

export const subjectClaim = defineRule({
  id: 'id-token/sub',
  title: 'Refuses an ID token that names no user',
  finding: 'Accepts an ID token with no usable sub',
  level: 'must',
  spec: core('2'),
  risk: 'Everyone whose token has no usable sub ends up in one shared account.',
  fix: 'Require that sub is a string that is not empty.',
  note: 'The must is a reading: Core 2 makes sub REQUIRED, and no validation step tells the RP to look.',
  ratings: { otherwise: onlyFromOp },
  cases: {
    missing: refuses('sub is absent', idToken(without('sub')), namesNobody),
    'missing-in-userinfo-too': refuses(
      'sub is absent, and so UserInfo has none to differ from it',
      subject(undefined),
      { ...namesNobody, ...anotherUser(needs.userinfo) },
    ),
    empty: refuses('sub is an empty string', subject(''), { ...namesNobody, level: 'should' }),
    'not-a-string': refuses(
      'sub is a number',
      subject(({ persona }) => Number.parseInt(persona.sub.slice(0, 7), 16)),
      { ...namesNobody, level: 'should' },
    ),
  },
})
