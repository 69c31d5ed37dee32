import { advertisingNone, whenAdvertised } from '../kit/defects/advertising.ts'
import { header, idToken } from '../kit/defects/edits.ts'
import { algNone, algNoneWithKid, withKid } from '../kit/defects/forgeries.ts'
import { forgery, forgeryIfListed } from '../kit/impact/logins.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

export const none = defineRule({
  id: 'id-token/alg-none',
  title: 'Refuses an unsigned ID token',
  finding: 'Accepts an unsigned ID token',
  level: 'must',
  spec: core('2'),
  risk: 'Anyone can write an ID token for any user.',
  fix: 'Accept only the algorithm that the client registered, whatever the header or the discovery document says.',
  note: 'For a token from the token endpoint the must is a reading: Core 2 forbids the token, and step 6 lets the RP leave the signature unchecked. An RP that follows the discovery document only departs from the SHOULD of step 7.',
  needs: [needs.signed],
  ratings: {
    advertised: forgeryIfListed,
    otherwise: forgery,
  },
  cases: {
    plain: refuses('alg is none, and there is no signature', idToken(algNone()), withKid(idToken(algNoneWithKid()))),
    'letter-case': refuses('alg is nOnE, and there is no signature', idToken(algNone('nOnE')), {
      variants: {
        ...withKid(idToken(algNoneWithKid('nOnE'))).variants,
        // A parser that knows only the lower-case name wants a signature beside any other.
        'with the signature left in place': idToken(header('alg', 'nOnE')),
      },
    }),
    'signature-kept': refuses('alg is none, and the signature is left in place', idToken(header('alg', 'none'))),
    advertised: refuses(
      'alg is none, and the discovery document has "none" among its algorithms',
      { ...idToken(algNone()), ...advertisingNone },
      {
        ...whenAdvertised,
        ...withKid({ ...idToken(algNoneWithKid()), ...advertisingNone }),
        level: 'should',
        raised: { unexcused: 'must', fapi1: 'must', fapi2: 'must' },
      },
    ),
  },
})
