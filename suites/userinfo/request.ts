import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { inspected } from '../kit/rp/scenarios/request.ts'
import { marked, readsUserinfo } from '../kit/rp/scenarios/userinfo.ts'
import { eventsAt } from '../kit/rp/stage.ts'
import { core, rfc } from '../kit/specs.ts'

const STANDARD_CLAIMS = {
  address: { street_address: '1 Example Road\nFlat 2', locality: 'Exampleton', country: 'NZ' },
  phone_number: '+1 555 0100',
  phone_number_verified: false,
  birthdate: '0000-02-29',
  updated_at: 1_700_000_000,
}

const plainJson = needs.need(
  ({ client }) => !client.userinfo_signed_response_alg && !client.userinfo_encrypted_response_alg,
  'Applies when UserInfo is neither signed nor encrypted.',
)

export const userinfoRequest = defineRule({
  id: 'userinfo/request',
  title: 'Asks for UserInfo in the recommended way, and takes the standard claims',
  finding: 'Asks for UserInfo in an unusual way, or refuses its standard claims',
  level: 'should',
  spec: core('5.3.1'),
  risk: 'The login fails with an OP that takes only the header, or for a user who has an address.',
  fix: 'Send the access token in the Authorization header, ignore the parameters of the media type, and expect objects, numbers and booleans among the claims.',
  needs: [needs.userinfo],
  cases: {
    'bearer-header': inspected('the access token is in the Authorization header', (visitor) => {
      const place = eventsAt(visitor, 'userinfo').find(({ params }) => params.tokenIn !== 'header')?.params.tokenIn
      return place && `The access_token is in the ${place} of the request.`
    }),
    charset: accepts(
      'the Content-Type of UserInfo is application/json; charset=utf-8',
      { ...marked(), settings: { userinfoType: 'application/json; charset=utf-8' } },
      { needs: [plainJson], scenario: readsUserinfo, spec: rfc(8259, '11') },
    ),
    'scope-claims': accepts('UserInfo has claims of the scopes profile, address and phone', {
      userinfo: (claims) => ({ ...claims, ...STANDARD_CLAIMS }),
    }),
  },
})
