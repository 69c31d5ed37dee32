import { idToken, without } from '../kit/defects/edits.ts'
import { replacedBy } from '../kit/defects/forgeries.ts'
import { byStolenCode, takesStolenCode } from '../kit/impact/logins.ts'
import { low, onlyFromOp, when } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { fapiAdvanced } from '../kit/specs.ts'

export const detachedSignature = defineRule({
  id: 'fapi1/detached-signature',
  title: 'Takes the ID token beside the code as the signature of the response',
  finding: 'Takes a response that its ID token does not vouch for',
  level: 'must',
  spec: fapiAdvanced('5.2.3.1'),
  risk: 'The code or the state of a response can be swapped on its way through the browser.',
  fix: 'Require the ID token in the authorization response, and its s_hash whenever you sent a state. Decrypt it if it is encrypted.',
  onlyWith: ['fapi1'],
  needs: [needs.fapi1, needs.receives('id_token')],
  ratings: {
    's-hash-missing': onlyFromOp,
    'id-token-absent': when(
      takesStolenCode,
      byStolenCode,
      low('Nobody, as long as a stolen code does not work in another browser.'),
    ),
  },
  cases: {
    encrypted: accepts('the ID token is signed, and then encrypted', {}, { needs: [needs.encryption] }),
    's-hash-missing': refuses('s_hash is absent', idToken(without('s_hash')), {
      channel: 'front',
      needs: [needs.sends('state')],
    }),
    'id-token-absent': refuses(
      "the response has a code and no ID token, and the token endpoint's is valid",
      idToken(replacedBy('none', () => undefined)),
      { channel: 'front' },
    ),
  },
})
