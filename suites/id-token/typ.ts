import { header, idToken } from '../kit/defects/edits.ts'
import { low } from '../kit/impact/rating.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { rfc } from '../kit/specs.ts'

export const type = defineRule({
  id: 'id-token/typ',
  title: 'Refuses another kind of JWT as an ID token',
  finding: 'Accepts another kind of JWT as an ID token',
  level: 'may',
  spec: rfc(8725, '3.11'),
  risk: 'An access token or a logout token of the same OP passes for proof of a login.',
  fix: 'Refuse a token whose typ is present and is not JWT.',
  ratings: {
    otherwise: low('Nobody, unless the OP issues such a JWT with all the claims of an ID token for this client.'),
  },
  cases: {
    'access-token': refuses('typ is at+jwt', idToken(header('typ', 'at+jwt'))),
    'logout-token': refuses('typ is logout+jwt', idToken(header('typ', 'logout+jwt'))),
  },
})
