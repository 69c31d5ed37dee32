import type { Fault } from '../../mock-op/messages/messages.ts'
import { all, bodyMember } from '../kit/defects/edits.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { rfc } from '../kit/specs.ts'

const members = (...edits: ReturnType<typeof bodyMember>[]): Fault => ({ tokenResponse: all(...edits) })
export const validResponse = defineRule({
  id: 'token-response/valid',
  title: 'Accepts every valid form of token response',
  finding: 'Refuses a valid form of token response',
  level: 'must',
  spec: rfc(6749, '5.1'),
  risk: 'Users of a conforming OP cannot sign in.',
  fix: 'Compare token_type without regard to case, treat expires_in and scope as optional, and ignore unknown members.',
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
    'no-scope': accepts('scope is absent', members(bodyMember('scope', undefined))),
  },
})
