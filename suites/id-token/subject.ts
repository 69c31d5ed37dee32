import { idToken, subject, without } from '../edits.ts'
import * as needs from '../needs.ts'
import { type CaseOptions, defineRule, refuses } from '../rule.ts'
import { core } from '../specs.ts'

/** Where the config pins the user, an app may turn away any other sub, or offer it a sign-up form. */
export const anotherUser: CaseOptions = {
  twin: {
    change: 'another sub',
    fault: subject(({ persona }) => persona.sub),
    advice: 'Let the app take new users, and leave sub and email out of "claims".',
  },
}

const beforeUserinfo: CaseOptions = {
  caveat: ({ callsUserinfo }) =>
    callsUserinfo
      ? 'The RP calls UserInfo, and that step may be what needs the sub. A login without it was not tried.'
      : undefined,
}

export const subjectClaim = defineRule({
  id: 'id-token/sub',
  title: 'Refuses an ID token that names no user',
  level: 'must',
  spec: core('2'),
  risk: 'Everyone whose token has no usable sub ends up in one shared account.',
  fix: 'Require that sub is a string that is not empty.',
  cases: {
    missing: refuses('sub is absent', idToken(without('sub')), { ...anotherUser, ...beforeUserinfo }),
    'missing-in-userinfo-too': refuses(
      'sub is absent, and so UserInfo has none to differ from it',
      subject(undefined),
      { needs: [needs.userinfo], ...anotherUser, ...beforeUserinfo },
    ),
    empty: refuses('sub is an empty string', subject(''), { ...anotherUser, ...beforeUserinfo }),
    'not-a-string': refuses(
      'sub is a number',
      subject(({ persona }) => Number.parseInt(persona.sub.slice(0, 7), 16)),
      { ...anotherUser, ...beforeUserinfo },
    ),
  },
})
