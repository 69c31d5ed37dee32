import { createHash } from 'node:crypto'
import { claim, idToken, subject } from '../kit/defects/edits.ts'
import { anotherUser } from '../kit/defects/subjects.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

export const valid = defineRule({
  id: 'id-token/valid',
  title: 'Accepts every valid form of ID token',
  finding: 'Refuses a valid form of ID token',
  level: 'must',
  spec: core('2'),
  risk: 'Users of a conforming OP cannot sign in, often from the day that the OP is upgraded.',
  fix: 'Decode the token as base64url and UTF-8, take any JSON number as a time, treat sub as opaque, and ignore unknown claims.',
  cases: {
    plain: accepts('an ordinary ID token', idToken()),
    'aud-array': accepts('aud is an array of this client alone', idToken(claim('aud', (_, { aud }) => [aud]))),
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
      anotherUser(),
    ),
    pairwise: accepts(
      'sub is an opaque pairwise identifier',
      subject(({ persona }) => createHash('sha256').update(persona.sub).digest('base64url')),
      anotherUser(),
    ),
  },
})
