import { high } from '../kit/impact/rating.ts'
import { accepted, type Observation, unknown } from '../kit/outcome.ts'
import { vci } from '../kit/specs.ts'
import { BY_CODE, choosing, UNKNOWN_MEMBER, withGrantMembers } from '../kit/wallet/faults.ts'
import { codeGrant, need, preAuthorizedGrant } from '../kit/wallet/needs.ts'
import { accepts, defineRule, refuses } from '../kit/wallet/rules.ts'
import { GRANT_ENDPOINTS, inspecting, outcomeOf } from '../kit/wallet/scenarios.ts'
import { eventsAt, type WalletStage } from '../kit/wallet/stage.ts'

const TWO_SERVERS = choosing({ hasTwoServers: true })

async function fetchesOffer(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  return stage.facts.isHttps || eventsAt(receipt.issuance, 'credential-offer').length > 0
    ? outcomeOf(receipt)
    : unknown('The wallet did not fetch the offer, and may refuse it for not being on https. Use an https "issuer".')
}

async function avoidsUnlistedServer(stage: WalletStage): Promise<Observation> {
  const receipt = await stage.receive()
  const calls = eventsAt(receipt.issuance, ...GRANT_ENDPOINTS)
  const astray = calls.find(({ url }) => url.startsWith(receipt.issuance.alias('other')))
  if (astray) return accepted(`The wallet went to the ${astray.endpoint} endpoint of the server that is not listed.`)
  const isFaulty = stage.fault.credentialOffer !== undefined
  return isFaulty && calls.length > 0
    ? { skip: 'Applies when the wallet goes by the authorization_server of an offer. It went to a listed server.' }
    : outcomeOf(receipt)
}

export const offer = defineRule({
  id: 'vci/offer',
  title: 'Follows a credential offer, and no further than the metadata allows',
  finding: 'Mishandles a credential offer',
  level: 'must',
  spec: vci('4.1.1'),
  risk: 'Valid offers fail, or whoever writes an offer chooses the server at which the user signs in.',
  fix: 'Take both forms of an offer, ignore unknown members, send issuer_state and tx_code back, and require that authorization_server is among the authorization_servers of the metadata.',
  ratings: {
    'server-not-listed': high(
      "Someone whose offer a victim opens gets their sign-in or transaction code, in a real issuer's name.",
    ),
  },
  cases: {
    'by-reference': accepts('the offer is behind a credential_offer_uri', choosing({ isByReference: true }), {
      spec: vci('4.1.3'),
      scenario: fetchesOffer,
    }),
    'unknown-members': accepts('the offer and its grant have an unknown member', {
      credentialOffer: (valid) => withGrantMembers({ ...valid, ...UNKNOWN_MEMBER }, UNKNOWN_MEMBER),
    }),
    'issuer-state': accepts('the issuer_state of the offer comes back in the authorization request', BY_CODE, {
      needs: [codeGrant],
      scenario: inspecting('issuer-state'),
    }),
    'tx-code': accepts(
      'tx_code is an empty object, which asks for a transaction code',
      choosing({ grant: 'pre-authorized', asksTxCode: true }),
      {
        spec: vci('6.1'),
        needs: [preAuthorizedGrant, need(({ takesTxCode }) => takesTxCode, 'Applies when "offer" holds {tx_code}.')],
      },
    ),
    'server-not-listed': refuses(
      'authorization_server names a working server, which is neither of the two in the metadata',
      {
        credentialOffer: (valid, { alias }) => withGrantMembers(valid, { authorization_server: alias('other') }),
        ...TWO_SERVERS,
      },
      {
        spec: vci('12.2.4'),
        scenario: avoidsUnlistedServer,
        twin: { change: 'an authorization_server that is the second of two listed', fault: TWO_SERVERS },
      },
    ),
  },
})
