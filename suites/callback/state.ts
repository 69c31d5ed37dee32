import { callback } from '../kit/defects/callbacks.ts'
import { param, randomValue } from '../kit/defects/edits.ts'
import { byLink } from '../kit/impact/logins.ts'
import { low, when } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { rfc } from '../kit/specs.ts'

const sendsState: CaseOptions = {
  needs: [needs.sends('state')],
  // request/csrf judges whether anything else protects the callback.
  unlessAllowed: needs.need(
    ({ hasFixedState }) => !hasFixedState,
    "Applies when state differs from login to login. RFC 9700 2.1 lets it carry only the app's data.",
  ),
}

export const state = defineRule({
  id: 'callback/state',
  title: 'Refuses a callback without its own state',
  finding: 'Accepts a callback without its own state',
  level: 'should',
  spec: rfc(9700, '2.1'),
  risk: "A link signs the victim in to the attacker's account.",
  fix: "Keep the state in the browser's session, and require that the callback has exactly that value.",
  note: "PKCE or a nonce may protect the callback in the place of state. The must under FAPI follows the OpenID Foundation's FAPI plan, and no sentence of the profile.",
  raised: { stateAlone: 'must', fapi2: 'must' },
  ratings: {
    unexpected: low('Nobody: the RP does not rely on state.'),
    otherwise: when(
      ({ has, found }) => has('stateAlone') || found('callback/binding/other-browser-mid-login'),
      byLink,
      low('Nobody, as long as PKCE or the nonce ties the callback to the browser.'),
    ),
  },
  cases: {
    wrong: refuses('state is another value', callback(param('state', randomValue)), sendsState),
    // An RP that cannot parse its own format out of a random value never gets to compare it.
    altered: refuses(
      'state differs in its first character',
      callback(param('state', (_, { state }) => String(state).replace(/^./, (first) => (first === 'a' ? 'b' : 'a')))),
      sendsState,
    ),
    missing: refuses('state is absent', callback(param('state', undefined)), sendsState),
    empty: refuses('state is empty', callback(param('state', '')), sendsState),
    // No spec asks for this. The OpenID Foundation's FAPI plan does.
    unexpected: refuses('there is a state, though the RP sent none', callback(param('state', randomValue)), {
      level: 'may',
      needs: [needs.need(({ request }) => !request.state, 'Applies when the RP sends no state.')],
    }),
  },
})
