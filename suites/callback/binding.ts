import { opUrl, ROUTES } from '../../mock-op/provider/urls.ts'
import { callback } from '../kit/defects/callbacks.ts'
import { param } from '../kit/defects/edits.ts'
import { byLink, byStolenCode } from '../kit/impact/logins.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { borrowedFor, borrowedResponse, responseBorrowed, withBorrowedLogin } from '../kit/rp/scenarios/two-browsers.ts'
import { rfc } from '../kit/specs.ts'

const withNoLogin = withBorrowedLogin((visitor, { op }) => visitor.open(opUrl(op.issuer, ROUTES.forward)))

export const binding = defineRule({
  id: 'callback/binding',
  title: 'Refuses a response that was meant for another browser',
  finding: 'Accepts a response that was meant for another browser',
  level: 'must',
  spec: rfc(9700, '2.1'),
  risk: "An attacker signs the victim in to the attacker's account, or signs in with the victim's stolen code.",
  fix: "Tie the state, the nonce and the PKCE verifier to the browser's own session, and use PKCE or check the nonce.",
  ratings: {
    'code-injected': byStolenCode,
    otherwise: byLink,
  },
  cases: {
    'other-browser': refuses("a browser that began no login opens another browser's whole callback", borrowedResponse, {
      needs: [needs.webApp],
      scenario: withNoLogin,
    }),
    'other-browser-no-state': refuses(
      "a browser that began no login opens another browser's callback, less its state",
      {
        authorizationResponse: async (own, context) =>
          param('state', undefined)(await responseBorrowed(own, context), context),
      },
      { needs: [needs.webApp, needs.sends('state')], scenario: withNoLogin },
    ),
    // An RP may refuse the case above only because the browser has no cookie of its own.
    'other-browser-mid-login': refuses(
      "a browser in a login of its own gets another browser's whole callback",
      borrowedResponse,
      {
        scenario: withBorrowedLogin(),
      },
    ),
    'code-injected': refuses(
      "the callback has this browser's state and another login's code",
      callback(param('code', (context) => borrowedFor(context)?.response.params.code)),
      { needs: [needs.tokenEndpoint], scenario: withBorrowedLogin(), spec: rfc(9700, '2.1.1') },
    ),
  },
})
