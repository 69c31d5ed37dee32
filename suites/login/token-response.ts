import type { Fault, HttpAnswer } from '../../mock-op/messages/messages.ts'
import { all, bodyMember } from '../edits.ts'
import * as needs from '../needs.ts'
import { accepts, defineRule, refuses } from '../rule.ts'
import { rfc } from '../specs.ts'

const members = (...edits: ReturnType<typeof bodyMember>[]): Fault => ({ tokenResponse: all(...edits) })
const answer = (status: number, body: HttpAnswer['body']): Fault => ({ tokenResponse: () => ({ status, body }) })

export const validResponse = defineRule({
  id: 'token-response/valid',
  title: 'Accepts every valid form of token response',
  level: 'must',
  spec: rfc(6749, '5.1'),
  risk: 'Users of a conforming OP cannot sign in.',
  fix: 'Compare token_type without regard to case, treat expires_in as optional, and ignore unknown members.',
  needs: [needs.tokenEndpoint],
  cases: {
    'bearer-lower-case': accepts(
      'token_type is in lower case',
      members(bodyMember('token_type', (_, { token_type }) => String(token_type).toLowerCase())),
    ),
    'type-mixed-case': accepts(
      'token_type has the case of each letter flipped',
      members(
        bodyMember('token_type', (_, { token_type }) =>
          String(token_type).replace(/./g, (char) => (char < 'a' ? char.toLowerCase() : char.toUpperCase())),
        ),
      ),
    ),
    'no-expires-in': accepts('expires_in is absent', members(bodyMember('expires_in', undefined))),
    'extra-members': accepts(
      'there are two unknown members, ext_expires_in and tenant',
      members(bodyMember('ext_expires_in', 7200), bodyMember('tenant', { id: 7, regions: ['eu'] })),
    ),
  },
})

export const errorResponse = defineRule({
  id: 'token-response/error',
  title: 'Signs nobody in when the token request fails',
  level: 'must',
  spec: rfc(6749, '5.2'),
  risk: 'A made-up code, or an outage of the OP, yields a session.',
  fix: 'Start a session only after the token request succeeded and its ID token is validated.',
  needs: [needs.tokenEndpoint],
  cases: {
    'invalid-grant': refuses('the token endpoint answers 400 invalid_grant', answer(400, { error: 'invalid_grant' })),
    'server-error': refuses('the token endpoint answers 500', answer(500, { error: 'server_error' })),
    'not-json': refuses(
      'the token endpoint answers 200 with an HTML page',
      answer(200, '<html><p>Down for maintenance</p></html>'),
    ),
  },
})
