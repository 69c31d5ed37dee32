import { claim, idToken, randomValue, without } from '../kit/defects/edits.ts'
import { wrongNonce } from '../kit/impact/logins.ts'
import { each, onlyFromOp } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { borrowedFor, withBorrowedLogin } from '../kit/rp/scenarios/two-browsers.ts'
import { core } from '../kit/specs.ts'

export const nonce = defineRule({
  id: 'id-token/nonce',
  title: 'Refuses an ID token from another login',
  finding: 'Accepts an ID token without the nonce of this login',
  level: 'must',
  spec: core('3.1.3.7', { step: 11 }),
  risk: "A stolen token or code can be replayed in the thief's own browser.",
  fix: "Keep the nonce in the browser's session, and require that the token has exactly that value.",
  needs: [needs.sends('nonce')],
  ratings: {
    ...each(['wrong', 'other-login', 'missing'], wrongNonce),
    otherwise: onlyFromOp,
  },
  cases: {
    wrong: refuses('nonce is another value', idToken(claim('nonce', randomValue))),
    suffix: refuses('nonce has a character added', idToken(claim('nonce', (_, { nonce }) => `${nonce}1`))),
    missing: refuses('nonce is absent', idToken(without('nonce'))),
    empty: refuses('nonce is an empty string', idToken(claim('nonce', ''))),
    'other-login': refuses(
      'nonce is one that this RP gave another browser',
      idToken(claim('nonce', (context) => borrowedFor(context)?.nonce ?? "another browser's nonce")),
      { scenario: withBorrowedLogin() },
    ),
  },
})
