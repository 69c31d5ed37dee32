import { fromOpDirectly } from '../kit/impact/logins.ts'
import { high, when } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { ignoresUserinfo, marked } from '../kit/rp/scenarios/userinfo.ts'
import { core } from '../kit/specs.ts'

export const userinfoSubject = defineRule({
  id: 'userinfo/sub',
  title: 'Uses UserInfo only when it is about the same user',
  finding: 'Uses UserInfo without checking that it is about the same user',
  level: 'must',
  spec: core('5.3.2'),
  risk: "With a swapped access token, one user's session gets another's name, email and roles.",
  fix: "Require that the sub of the UserInfo response equals the ID token's, and use none of its values otherwise.",
  needs: [needs.userinfo, needs.anyUser],
  ratings: {
    wrong: when(
      ({ has, passed }) => has('accessTokenViaBrowser') && !passed('front-channel/hash/at-hash-wrong'),
      high("Someone with an account and a user's access token can get that user's claims into their session."),
      fromOpDirectly,
    ),
    otherwise: fromOpDirectly,
  },
  cases: {
    wrong: refuses(
      'UserInfo is about another user',
      marked(({ stranger }) => ({ sub: stranger.sub })),
      { scenario: ignoresUserinfo },
    ),
    suffix: refuses(
      "the sub of UserInfo is the ID token's with more added",
      marked((_, { sub }) => ({ sub: `${sub}x` })),
      { scenario: ignoresUserinfo },
    ),
    missing: refuses(
      'UserInfo has no sub',
      marked(() => ({ sub: undefined })),
      { scenario: ignoresUserinfo },
    ),
  },
})
