import type { AuthorizationResponse } from '../../mock-op/messages/messages.ts'
import { opUrl, ROUTES } from '../../mock-op/provider/urls.ts'
import { high } from '../kit/impact/rating.ts'
import { accepted, rejected } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { validLogin } from '../kit/rp/scenarios/request.ts'
import type { Scenario } from '../kit/rp/stage.ts'
import { core } from '../kit/specs.ts'

const opensCallbackAgain: Scenario = async (stage) => {
  let first: AuthorizationResponse | undefined
  const visitor = await validLogin(stage, {
    authorizationResponse(response) {
      first = response
      return response
    },
  })
  const used = first
  await visitor.perform('logout')
  if ((await visitor.session()).signedIn) return { skip: "Applies when the user's logout ends the session." }
  visitor.login.fault = { authorizationResponse: (none) => used ?? none }
  await visitor.open(opUrl(stage.op.issuer, ROUTES.forward))
  const { signedIn, summary } = await visitor.session()
  return (signedIn ? accepted : rejected)(`After the callback came again: ${summary}`)
}

export const replay = defineRule({
  id: 'session/replay',
  title: 'Takes each callback once',
  finding: 'Signs the user in again on an old callback',
  level: 'should',
  spec: core('3.1.3.7', { step: 11 }),
  risk: 'After a logout, the next person at the browser signs in again from its history.',
  fix: 'Forget the state and the nonce of a login as soon as its callback has come.',
  needs: [
    needs.webApp,
    needs.action('logout'),
    needs.need(({ request }) => request.response_mode !== 'web_message', 'Applies when the response comes to a URL.'),
  ],
  ratings: { otherwise: high("The next person at a user's browser can sign in as them, after they logged out.") },
  cases: {
    'callback-again': refuses(
      'the same browser brings the callback of its login again, after a logout',
      {},
      {
        scenario: opensCallbackAgain,
        caveat: ({ clientAuth }) => (clientAuth ? 'The OP also refuses a code that has been used.' : ''),
      },
    ),
  },
})
