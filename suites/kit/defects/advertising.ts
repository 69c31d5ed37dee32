import { idTokenAlg } from '../../../mock-op/messages/client.ts'
import type { Fault, SharedContext } from '../../../mock-op/messages/messages.ts'
import * as needs from '../rp/needs.ts'
import type { CaseOptions } from '../rp/rules.ts'
import { afterRestart, betweenValidLogins } from '../rp/scenarios/login.ts'

/** An RP may refuse an algorithm only because discovery leaves it out. This takes that mask away. */
export const advertising = (alg: (context: SharedContext) => string): Fault => ({
  discovery: (metadata, context) => ({
    ...metadata,
    id_token_signing_alg_values_supported: [idTokenAlg(context.client), alg(context)],
  }),
})

export const whenAdvertised: CaseOptions = {
  needs: [needs.readsAfresh('discovery')],
  scenario: afterRestart(betweenValidLogins),
}
