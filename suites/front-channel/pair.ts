import { claim, idToken, member } from '../kit/defects/edits.ts'
import { anotherUser } from '../kit/defects/subjects.ts'
import { byStolenCode, takesStolenCode } from '../kit/impact/logins.ts'
import { low, onlyFromOp, when } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const otherSubject = idToken(claim('sub', ({ stranger }) => stranger.sub))

export const pair = defineRule({
  id: 'front-channel/pair',
  title: 'Requires that both ID tokens of a hybrid login agree',
  finding: 'Accepts two ID tokens that disagree',
  level: 'must',
  spec: core('3.3.3.6'),
  risk: 'The session is for one user and its tokens are for another.',
  fix: 'Validate both ID tokens, and compare their iss and sub.',
  note: 'The must for sub is a reading: Core 3.3.3.6 says that it MUST be identical in both tokens, and no step tells the RP to compare. Here an attacker can pair the tokens, which at a refresh only the OP can.',
  needs: [
    needs.need(
      ({ channels }) => channels.length === 2,
      'Applies to the hybrid flow, with an ID token from both endpoints.',
    ),
  ],
  ratings: {
    'iss-differs': onlyFromOp,
    otherwise: when(
      takesStolenCode,
      byStolenCode,
      low('Nobody, as long as a stolen code does not work in another browser.'),
    ),
  },
  cases: {
    'sub-differs': refuses("the token endpoint's ID token has another sub", otherSubject, {
      channel: 'back',
      ...anotherUser(),
      caveat: ({ callsUserinfo }) =>
        callsUserinfo
          ? "Its check of UserInfo's sub may be what refused it, which sub-differs-in-userinfo-too rules out."
          : '',
    }),
    'sub-differs-in-userinfo-too': refuses(
      "the token endpoint's ID token has another sub, and UserInfo agrees with it",
      { ...otherSubject, userinfo: member('sub', ({ stranger }) => stranger.sub) },
      { channel: 'back', ...anotherUser(needs.userinfo) },
    ),
    'iss-differs': refuses(
      "the token endpoint's ID token has another iss",
      idToken(claim('iss', ({ tenant }) => tenant('other'))),
      {
        channel: 'back',
      },
    ),
  },
})
