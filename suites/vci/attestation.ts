import { low } from '../kit/impact/rating.ts'
import type { Observation } from '../kit/outcome.ts'
import { haip } from '../kit/specs.ts'
import { choosing } from '../kit/wallet/faults.ts'
import { haipProfile } from '../kit/wallet/needs.ts'
import { accepts, defineRule } from '../kit/wallet/rules.ts'
import { unlessLapsed } from '../kit/wallet/scenarios.ts'
import type { WalletStage } from '../kit/wallet/stage.ts'

async function attests(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  return receipt.issuance.habits.hasOwnAuthentication
    ? {
        skip: 'Applies when the wallet authenticates by an attestation. HAIP allows other ways, which the mock cannot verify.',
      }
    : unlessLapsed(receipt, 'attestation')
}

async function answersChallenge(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  return receipt.issuance.lapse('attestation')
    ? { skip: 'Applies when the wallet sends a valid attestation with each request.' }
    : unlessLapsed(receipt, 'challenge')
}

export const attestation = defineRule({
  id: 'vci/attestation',
  title: 'Authenticates with a wallet attestation',
  finding: 'Sends no valid wallet attestation',
  level: 'must',
  spec: haip('4.4.1'),
  risk: 'An issuer cannot tell the wallet from an imitation, and so refuses it.',
  fix: "Send the attestation, with its x5c, and a new proof of possession to the PAR and token endpoints. Where the server has a challenge_endpoint, put its value in the proof's challenge.",
  note: 'The duty to use a challenge is from the draft on attestation-based client authentication, which Appendix E of OpenID4VCI follows.',
  onlyWith: ['haip'],
  needs: [haipProfile],
  ratings: { valid: low('Nobody, unless an issuer serves wallets that do not authenticate.') },
  cases: {
    valid: accepts(
      'the pushed request and the token request have an attestation and its proof',
      {},
      {
        scenario: attests,
        caveat: "The mock knows no wallet provider, so it did not check who issued the attestation's certificate.",
      },
    ),
    challenge: accepts('the server has a challenge_endpoint', choosing({ offersChallenge: true }), {
      scenario: answersChallenge,
    }),
  },
})
