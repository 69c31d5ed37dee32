import { createHash } from 'node:crypto'
import { bodyMember, claim, edit, idToken, subject } from '../edits.ts'
import { replacedBy } from '../forgeries.ts'
import { tokenEndpoint } from '../needs.ts'
import { accepts, defineRule, refuses } from '../rule.ts'
import { core, practice } from '../specs.ts'
import { anotherUser } from './subject.ts'

export const valid = defineRule({
  id: 'id-token/valid',
  title: 'Accepts every valid form of ID token',
  level: 'must',
  spec: core('2'),
  risk: 'Users of a conforming OP cannot sign in, often from the day that the OP is upgraded.',
  fix: 'Decode the token as base64url and UTF-8, take any JSON number as a time, treat sub as opaque, and ignore unknown claims.',
  cases: {
    plain: accepts('an ordinary ID token', idToken()),
    'aud-array': accepts(
      'aud is an array of this client alone, with no azp',
      idToken(claim('aud', (_, { aud }) => [aud])),
    ),
    'azp-self': accepts('azp names this client', idToken(claim('azp', ({ client }) => client.client_id))),
    'fractional-times': accepts(
      'exp and iat have a fraction',
      idToken(
        claim('exp', (_, { exp }) => Number(exp) + 0.25),
        claim('iat', (_, { iat }) => Number(iat) - 0.75),
      ),
    ),
    'unknown-claims': accepts(
      'there is an unknown claim, https://claims.example.com/misc, with nested values',
      idToken(claim('https://claims.example.com/misc', { list: [1, 'two', null], flag: true })),
    ),
    'non-ascii': accepts('name holds letters outside ASCII', idToken(claim('name', 'Zoë Ångström 山田'))),
    'language-tags': accepts(
      'there is a claim with a language tag, name#de-CH',
      idToken(claim('name#de-CH', 'Vreni Muster')),
    ),
    // Three in a row of either character meet every alignment of base64.
    'url-safe-alphabet': accepts(
      'a claim, note, makes the payload encode to - and _',
      idToken(claim('note', '???>>>')),
    ),
    'sub-255': accepts(
      'sub has 255 characters, the most that it may',
      subject(({ persona }) => persona.sub.padEnd(255, 'x')),
      anotherUser,
    ),
    pairwise: accepts(
      'sub is an opaque pairwise identifier',
      subject(({ persona }) => createHash('sha256').update(persona.sub).digest('base64url')),
      anotherUser,
    ),
  },
})

export const tolerance = defineRule({
  id: 'id-token/tolerance',
  title: 'Copes with what real providers send',
  level: 'may',
  spec: practice(core('2')),
  risk: 'Users in many groups, or of an OP whose clock runs a little fast, cannot sign in.',
  fix: 'Keep tokens out of cookies or split them over several, and allow some seconds of clock skew.',
  cases: {
    large: accepts(
      'groups holds 6 KB',
      idToken(
        claim('groups', () =>
          Array.from({ length: 150 }, (_, n) => createHash('sha1').update(`${n}`).digest('hex').slice(2)),
        ),
      ),
    ),
    // Rounded up, so that it is at least as far ahead as it says.
    'clock-ahead': accepts('iat is 2 seconds ahead', idToken(claim('iat', () => Math.ceil(Date.now() / 1000) + 2))),
  },
})

const withoutOpenid = { tokenResponse: bodyMember('scope', 'profile email') }

export const present = defineRule({
  id: 'id-token/present',
  title: 'Refuses a login without a readable ID token',
  level: 'must',
  spec: core('3.1.3.3'),
  risk: 'The login rests on an access token alone, which says nothing of whom it was issued to.',
  fix: 'Fail the login when the ID token is absent or cannot be parsed. Do not fall back to UserInfo.',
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
