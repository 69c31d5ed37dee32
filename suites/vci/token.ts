import { vci } from '../kit/specs.ts'
import { setting, UNKNOWN_MEMBER } from '../kit/wallet/faults.ts'
import { accepts, defineRule } from '../kit/wallet/rules.ts'

const otherCase = (letter: string): string =>
  letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase()

export const token = defineRule({
  id: 'vci/token',
  title: 'Takes any valid token response',
  finding: 'Refuses a valid token response',
  level: 'must',
  spec: vci('6.2'),
  risk: 'The wallet works with one issuer, and fails with the next.',
  fix: 'Ignore unknown members, do without expires_in, and read token_type in any letter case.',
  cases: {
    'extra-members': accepts('the response has an unknown member', { grantResponse: setting(UNKNOWN_MEMBER) }),
    'no-expires-in': accepts('expires_in is absent', { grantResponse: setting({ expires_in: undefined }) }),
    'type-mixed-case': accepts('each letter of token_type is in the other case', {
      grantResponse: setting((_, { token_type }) => ({ token_type: String(token_type).replace(/./g, otherCase) })),
    }),
  },
})
