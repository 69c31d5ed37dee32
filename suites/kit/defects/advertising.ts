import { idTokenAlg, unregisteredAlg } from '../../../mock-op/messages/client.ts'
import type { Fault, SharedContext } from '../../../mock-op/messages/messages.ts'
import * as needs from '../rp/needs.ts'
import type { CaseOptions } from '../rp/rules.ts'
import { betweenValidLogins, onceStarted } from '../rp/scenarios/login.ts'

/** An RP may refuse an algorithm only because discovery leaves it out. This takes that mask away. */
const advertising = (alg: (context: SharedContext) => string): Fault => ({
  discovery: (metadata, context) => ({
    ...metadata,
    id_token_signing_alg_values_supported: [idTokenAlg(context.client), alg(context)],
  }),
})

// Cases with the very same hook share a restart.
export const advertisingNone = advertising(() => 'none')
export const advertisingHs256 = advertising(() => 'HS256')
export const advertisingUnregistered = advertising(({ client }) => unregisteredAlg(client))

export const whenAdvertised: CaseOptions = {
  needs: [needs.readsAfresh('discovery')],
  scenario: onceStarted(betweenValidLogins),
}
