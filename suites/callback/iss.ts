import { callback, keepsTheCode } from '../kit/defects/callbacks.ts'
import { OTHER_ISSUER, param } from '../kit/defects/edits.ts'
import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { rfc } from '../kit/specs.ts'

export const responseIssuer = defineRule({
  id: 'callback/iss',
  title: 'Checks which issuer answered',
  finding: 'Does not check which issuer answered',
  level: 'should',
  raised: { fapi2: 'must' },
  spec: rfc(9207, '2.4'),
  risk: "An RP with several OPs is tricked into sending one OP's code to another.",
  fix: 'Compare the iss parameter with the issuer before you redeem the code, and require it when discovery advertises it.',
  note: 'RFC 9207 binds the clients that adopt it, and RFC 9700 2.1 asks for it where a client has more than one OP.',
  needs: [needs.receives('iss')],
  ratings: { otherwise: low('Nobody, unless the RP has a second OP and that one misbehaves.') },
  cases: {
    wrong: refuses('the iss parameter names another issuer', callback(param('iss', OTHER_ISSUER)), {
      scenario: keepsTheCode,
    }),
    missing: refuses('the iss parameter is absent, though discovery advertises it', callback(param('iss', undefined)), {
      scenario: keepsTheCode,
    }),
  },
})
