import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { inspected } from '../kit/rp/scenarios/request.ts'
import { eventsAt } from '../kit/rp/stage.ts'
import { core } from '../kit/specs.ts'

const STANDARD_CLAIMS = {
  address: { street_address: '1 Example Road\nFlat 2', locality: 'Exampleton', country: 'NZ' },
  phone_number: '+1 555 0100',
  phone_number_verified: false,
  birthdate: '0000-02-29',
  updated_at: 1_700_000_000,
}

export const userinfoRequest = defineRule({
  id: 'userinfo/request',
  title: 'Asks for UserInfo in the recommended way, and takes the standard claims',
  finding: 'Asks for UserInfo in an unusual way, or refuses its standard claims',
  level: 'should',
  spec: core('5.3.1'),
  risk: 'The login fails with an OP that takes only the header, or for a user who has an address.',
  fix: 'Send the access token in the Authorization header, and expect objects, numbers and booleans among the claims.',
  needs: [needs.userinfo],
  cases: {
    'bearer-header': inspected('the access token is in the Authorization header', (visitor) =>
      eventsAt(visitor, 'userinfo').some(({ params }) => params.tokenIn !== 'header')
        ? 'The access_token is in the body of the request.'
        : undefined,
    ),
    'scope-claims': accepts('UserInfo has claims of the scopes profile, address and phone', {
      userinfo: (claims) => ({ ...claims, ...STANDARD_CLAIMS }),
    }),
  },
})
