import type { Fault } from '../../mock-op/messages/messages.ts'
import { randomValue } from '../kit/defects/edits.ts'
import { low } from '../kit/impact/rating.ts'
import { vp } from '../kit/specs.ts'
import { byRedirects, need } from '../kit/verifier/needs.ts'
import { defineRule, presents, refuses } from '../kit/verifier/rules.ts'

const withState = (state: () => string | undefined): Fault => ({
  walletResponse: (response) => ({ ...response, params: { ...response.params, state: state() } }),
})

export const presentationState = defineRule({
  id: 'vp/state',
  title: 'Checks the state of a response',
  finding: 'Accepts a response with a state that it never sent',
  level: 'should',
  spec: vp('14.3.2'),
  risk: 'A response that belongs to no request is processed.',
  fix: 'Compare state with that of the open request, also where the response URI already names the request.',
  needs: [byRedirects, need(({ request }) => request.params.state, 'Applies when the verifier sends a state.')],
  ratings: { otherwise: low('Nobody, while the nonce is checked.') },
  cases: {
    unknown: refuses('state is one that the verifier never sent', withState(randomValue), {
      // A verifier that falls back on its latest request would take another case's, and refuse for its nonce.
      exclusive: true,
      scenario: presents({ mayStayOpen: true }),
      variants: { 'with no state': withState(() => undefined) },
    }),
  },
})
