import { low } from '../kit/impact/rating.ts'
import { practice, rfc, vci } from '../kit/specs.ts'
import { choosing, credentialClaims } from '../kit/wallet/faults.ts'
import { keepsCredentials } from '../kit/wallet/needs.ts'
import { accepts, defineRule, refuses } from '../kit/wallet/rules.ts'

export const tolerance = defineRule({
  id: 'vci/tolerance',
  title: "Copes with an issuer's slips",
  finding: "Leaves its user with no usable credential after an issuer's slip",
  level: 'may',
  spec: vci('8.3.1.2'),
  risk: 'The offer is spent, and the user has no credential that they can present.',
  fix: 'On invalid_nonce, fetch a new nonce and ask once more. Keep a credential only if its cnf is one of your keys.',
  ratings: { 'other-key': low('Nobody. The user finds out only when a presentation fails.') },
  cases: {
    'stale-nonce': accepts(
      'the first request gets invalid_nonce, and a new nonce works',
      choosing({ expiresNonces: true }),
    ),
    'other-key': refuses(
      'cnf holds a key that the wallet does not have',
      credentialClaims(({ strangerKey }) => ({ cnf: { jwk: strangerKey } })),
      { spec: practice(rfc(9901, '7.2')), needs: [keepsCredentials] },
    ),
  },
})
