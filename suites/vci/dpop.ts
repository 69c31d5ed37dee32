import { low } from '../kit/impact/rating.ts'
import { type Observation, unknown } from '../kit/outcome.ts'
import { haip } from '../kit/specs.ts'
import { choosing } from '../kit/wallet/faults.ts'
import { haipProfile, need } from '../kit/wallet/needs.ts'
import { accepts, type CaseOptions, defineRule } from '../kit/wallet/rules.ts'
import { inspecting, outcomeOf } from '../kit/wallet/scenarios.ts'
import type { WalletStage } from '../kit/wallet/stage.ts'

async function answersChallenge(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  const wasAsked = receipt.issuance.log.since().some(({ error }) => error?.startsWith('use_dpop_nonce'))
  return wasAsked
    ? outcomeOf(receipt)
    : unknown(`The wallet sent no proof that could be asked for a nonce. ${receipt.summary}`)
}

const challenged: CaseOptions = {
  needs: [need(({ usesDpop }) => usesDpop, 'Applies when the wallet uses DPoP.')],
  // A wallet may keep one nonce for each host, and all issuances have the same host.
  exclusive: true,
  scenario: answersChallenge,
}

export const dpop = defineRule({
  id: 'vci/dpop',
  title: 'Binds its access token by DPoP, with the nonces that the issuer asks for',
  finding: 'Sends no DPoP proof that an issuer takes',
  level: 'must',
  spec: haip('4'),
  risk: 'A stolen access token gets the credential, or each issuance fails once the issuer turns nonces on.',
  fix: 'Make a new proof for each request. On use_dpop_nonce, in any letter case of the scheme, repeat the request with the DPoP-Nonce.',
  onlyWith: ['haip'],
  needs: [haipProfile],
  ratings: { proof: low('Nobody, unless an issuer gives out tokens that are not bound, and one is stolen.') },
  cases: {
    proof: accepts('the token request and each later one have a valid proof', {}, { scenario: inspecting('dpop') }),
    'server-nonce': accepts('the authorization server asks for a nonce', choosing({ dpopNonce: 'server' }), challenged),
    'resource-nonce': accepts(
      'the credential endpoint asks for a nonce',
      choosing({ dpopNonce: 'resource' }),
      challenged,
    ),
    'scheme-case': accepts(
      'the credential endpoint asks for a nonce, and spells the scheme dPoP',
      choosing({ dpopNonce: 'resource', dpopScheme: 'dPoP' }),
      challenged,
    ),
  },
})
