import { low } from '../kit/impact/rating.ts'
import { accepted, type Observation, rejected } from '../kit/outcome.ts'
import { vci } from '../kit/specs.ts'
import { choosing } from '../kit/wallet/faults.ts'
import { accepts, defineRule, refuses } from '../kit/wallet/rules.ts'
import { unlessLapsed } from '../kit/wallet/scenarios.ts'
import { eventsAt, type WalletStage } from '../kit/wallet/stage.ts'

const RETRY_WAIT_MS = 1500

async function waitsItsTurn(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  const { issuance } = receipt
  const wasRefused = eventsAt(issuance, 'deferred-credential').some(({ error }) => error)
  // A wallet may do without deferral, or come back only when its user does.
  return issuance.deferred && !issuance.lapse('interval') && !wasRefused
    ? { skip: 'Applies when the wallet comes back for a deferred credential by itself, within a few seconds.' }
    : unlessLapsed(receipt, 'interval')
}

async function givesUp(stage: WalletStage): Promise<Observation> {
  const { issuance, summary } = await stage.receive(RETRY_WAIT_MS)
  const denials = eventsAt(issuance, 'credential').filter(({ sent }) => sent.some(({ changed }) => changed)).length
  return denials > stage.facts.credentialRequests
    ? accepted(`The wallet asked for the credential ${denials} times.`)
    : rejected(`The wallet did not ask again. ${summary}`)
}

const burdensIssuer = low('Nobody. The issuer gets requests that it has asked to be spared.')

export const pacing = defineRule({
  id: 'vci/pacing',
  title: 'Waits when the issuer defers, and stops when it denies',
  finding: 'Asks an issuer again too soon, or in vain',
  level: 'should',
  spec: vci('8.3'),
  risk: 'Many wallets together overload an issuer, which then blocks them.',
  fix: 'Wait for the interval of each answer before the next deferred request. Treat credential_request_denied as final.',
  ratings: { deferred: burdensIssuer, denied: burdensIssuer },
  cases: {
    deferred: accepts('the credential is put off for 2 s, and then for 1 s', choosing({ deferrals: [2, 1] }), {
      scenario: waitsItsTurn,
      caveat: 'A wallet that always waits 2 s or more passes without reading the interval.',
    }),
    denied: refuses(
      'the answer is credential_request_denied, after which the wallet should not ask again',
      { credentialResponse: () => ({ error: 'credential_request_denied' }) },
      {
        spec: vci('8.3.1.2'),
        scenario: givesUp,
        caveat: `A request that came more than ${RETRY_WAIT_MS / 1000} s later would have gone unseen.`,
      },
    ),
  },
})
