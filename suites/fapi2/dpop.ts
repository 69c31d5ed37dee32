import type { Fault } from '../../mock-op/messages/messages.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'
import { accepted, rejected, unknown } from '../kit/outcome.ts'
import { fapi2, need } from '../kit/rp/needs.ts'
import { accepts, type Case, defineRule, type Need } from '../kit/rp/rules.ts'
import { algFlaw, callsResource, firstRefusal, resourceCalls } from '../kit/rp/scenarios/fapi-calls.ts'
import { afterLogin, afterRestart } from '../kit/rp/scenarios/login.ts'
import { inspected } from '../kit/rp/scenarios/request.ts'
import { eventsAt, type Visitor } from '../kit/rp/stage.ts'
import { fapi, rfc } from '../kit/specs.ts'

const tokenCalls = (visitor: Visitor): OpEvent[] => eventsAt(visitor, 'token')

function proofFlaw(visitor: Visitor): string | undefined {
  const calls = [...tokenCalls(visitor), ...resourceCalls(visitor)]
  const refused = firstRefusal(calls)
  if (refused) return `The call to the ${refused.endpoint} endpoint was refused with ${refused.error}.`
  return calls.map(({ dpopAlg }) => algFlaw('the DPoP proof', dpopAlg)).find(Boolean)
}

/** After a restart the RP has no nonce from before, and so must answer the challenge itself. */
const challenged = (
  description: string,
  fault: Fault,
  callsOf: (visitor: Visitor) => OpEvent[],
  ...needs: Need[]
): Case =>
  accepts(description, fault, {
    needs,
    spec: rfc(9449, '4.2'),
    exclusive: true,
    scenario: afterRestart(async (stage) => {
      const calls = callsOf((await afterLogin(stage, stage.fault)).visitor)
      if (calls.length === 0) return unknown('The RP never made the call that asks for a nonce.')
      const unanswered = calls.find(
        ({ endpoint }) => calls.findLast((call) => call.endpoint === endpoint)?.status !== 200,
      )
      return unanswered
        ? rejected(`The RP did not repeat its call to the ${unanswered.endpoint} endpoint with the DPoP-Nonce.`)
        : accepted('The RP sent a proof with the nonce.')
    }),
  })

const atResource: Fault = { settings: { dpopNonce: 'resource' } }

export const dpop = defineRule({
  id: 'fapi2/dpop',
  title: 'Proves possession by DPoP, with the nonces that a server asks for',
  finding: 'Sends a DPoP proof that a server refuses',
  level: 'must',
  spec: fapi('5.3.3.1'),
  risk: 'Every call fails on the day that a server turns nonces on.',
  fix: 'Make a new proof for each call. On use_dpop_nonce, in any letter case of the scheme, repeat the call with the DPoP-Nonce.',
  note: 'RFC 9449 4.2 requires the nonce of a resource in a proof as it does that of the OP. That the call must be repeated is a reading.',
  onlyWith: ['fapi2'],
  needs: [fapi2, need(({ usesDpop }) => usesDpop, 'Applies when the RP uses DPoP.')],
  cases: {
    proof: inspected('each call has a valid proof with an allowed alg', proofFlaw),
    'server-nonce': challenged(
      'the token endpoint asks for a nonce',
      { settings: { dpopNonce: 'server' } },
      tokenCalls,
    ),
    'resource-nonce': challenged('the resource asks for a nonce', atResource, resourceCalls, callsResource),
    'scheme-case': challenged(
      'the resource asks for a nonce, and spells the scheme dPoP',
      { dpopChallenge: () => ({ scheme: 'dPoP' }), ...atResource },
      resourceCalls,
      callsResource,
      need(
        (rp) => rp.restartable || rp.callsResource,
        'Applies when the config has "start", or the RP calls OIDC_RESOURCE.',
      ),
    ),
  },
})
