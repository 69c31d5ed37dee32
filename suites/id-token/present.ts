import { bodyMember, edit, idToken } from '../kit/defects/edits.ts'
import { replacedBy } from '../kit/defects/forgeries.ts'
import { fromOpDirectly } from '../kit/impact/logins.ts'
import { high, when } from '../kit/impact/rating.ts'
import { tokenEndpoint } from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const withoutOpenid = { tokenResponse: bodyMember('scope', 'profile email') }

export const present = defineRule({
  id: 'id-token/present',
  title: 'Refuses a login without a readable ID token',
  finding: 'Signs a user in without a readable ID token',
  level: 'must',
  spec: core('3.1.3.5'),
  risk: 'The login rests on an access token alone, which says nothing of whom it was issued to.',
  fix: 'Fail the login when the ID token is absent or cannot be parsed. Do not fall back to UserInfo.',
  note: 'The must for an absent token is a reading: the RP must validate the ID token, and cannot without one.',
  ratings: {
    otherwise: when(
      ({ viaBrowser }) => viaBrowser,
      high(
        "Someone who holds a user's access token for another client can sign in with it, if the RP then goes by UserInfo.",
      ),
      fromOpDirectly,
    ),
  },
  cases: {
    missing: refuses('there is no ID token', idToken(replacedBy('none', () => undefined))),
    // An RP may take such a response for plain OAuth, in which no ID token is due.
    'missing-without-openid': refuses(
      'there is no ID token, and the scope of the token response lacks openid',
      { ...idToken(replacedBy('none', () => undefined)), ...withoutOpenid },
      {
        channel: 'back',
        needs: [tokenEndpoint],
        twin: { change: 'no openid in its scope', fault: withoutOpenid, mayBeRefused: true },
      },
    ),
    garbage: refuses('the ID token is not a JWT', idToken(replacedBy('none', () => 'this-is-not-a-jwt'))),
    'two-parts': refuses(
      'the ID token ends after its payload',
      idToken(replacedBy('cut off, with its dot', (jws) => jws.slice(0, jws.lastIndexOf('.')))),
    ),
    'payload-not-object': refuses(
      'the signed payload is a JSON string',
      idToken(edit(['token'], (draft) => ({ ...draft, payload: '"not an object"' }))),
    ),
  },
})
