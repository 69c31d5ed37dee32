import { idToken, subject, without } from '../edits.ts'
import * as needs from '../needs.ts'
import { defineRule, refuses } from '../rule.ts'
import { core } from '../specs.ts'

export const subjectClaim = defineRule({
  id: 'id-token/sub',
  title: 'Refuses an ID token that names no user',
  level: 'must',
  spec: core('2'),
  risk: 'Everyone whose token has no usable sub ends up in one shared account.',
  fix: 'Require that sub is a string that is not empty.',
  cases: {
    missing: refuses('sub is absent', idToken(without('sub'))),
    'missing-in-userinfo-too': refuses(
      'sub is absent, and so UserInfo has none to differ from it',
      subject(undefined),
      {
        needs: [needs.userinfo],
      },
    ),
    empty: refuses('sub is an empty string', subject('')),
    'not-a-string': refuses(
      'sub is a number',
      subject(({ persona }) => Number.parseInt(persona.sub.slice(0, 7), 16)),
    ),
  },
})
