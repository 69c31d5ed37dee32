import { idTokenAlg } from '../../mock-op/messages/client.ts'
import type { Fault } from '../../mock-op/messages/messages.ts'
import { idToken } from '../kit/defects/edits.ts'
import { byNextKey, forgedSignature } from '../kit/defects/forgeries.ts'
import { each, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { type Case, type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { forgetsWithdrawnKey, ifSignatureIsChecked } from '../kit/rp/scenarios/keys.ts'
import { afterRestart, betweenValidLogins, onceStarted } from '../kit/rp/scenarios/login.ts'
import { core, practice } from '../kit/specs.ts'

/** The document comes first, since an RP may rightly stop there and never see the token. */
const forgedBeside = (description: string, document: Fault, options: CaseOptions = {}): Case =>
  refuses(
    `${description}, and another key made the signature`,
    { ...document, ...idToken(forgedSignature) },
    { scenario: afterRestart(), ...options },
  )

const signsOnlyIdTokens = needs.need(
  ({ client }) =>
    ![client.userinfo_signed_response_alg, client.authorization_signed_response_alg].includes(idTokenAlg(client)),
  'Applies when the key of the ID token signs neither UserInfo nor JARM responses.',
)

export const trust = defineRule({
  id: 'keys/trust',
  title: 'Trusts only the keys that the OP publishes for signing',
  finding: 'Takes a signature that no published signing key made',
  level: 'should',
  spec: practice(core('10.1')),
  risk: 'A leaked key works after the OP has withdrawn it, or any token does while the keys cannot be had.',
  fix: 'Replace the cached keys at each fetch, skip those whose use is not sig, and refuse the token when there is no key.',
  note: 'This rests on practice: Core 10.1 says which keys the OP signs with, and gives the RP no duty in so many words.',
  needs: [needs.keyPair, needs.readsAfresh('jwks')],
  ratings: {
    ...each(['withdrawn', 'enc-key'], low('Nobody without the private half of that key.')),
    otherwise: low(
      "Nobody, unless the RP cannot get the OP's keys. Then whoever can bring it a token can sign in as any user.",
    ),
  },
  cases: {
    withdrawn: refuses(
      'a key signs the token after the RP has fetched a JWKS that no longer lists it',
      {},
      { exclusive: true, scenario: forgetsWithdrawnKey, needs: [needs.restart, signsOnlyIdTokens] },
    ),
    'enc-key': refuses(
      'a key that the JWKS lists for encryption signs the token',
      {
        ...idToken(byNextKey),
        jwks: (keys) => keys.map((key, index) => (index === 1 ? { ...key, use: 'enc', alg: undefined } : key)),
      },
      { scenario: onceStarted(ifSignatureIsChecked(betweenValidLogins)) },
    ),
    'no-keys': forgedBeside('the JWKS has no keys', { jwks: () => [] }),
    'jwks-down': forgedBeside('the jwks_uri answers 503', {
      jwks: () => [],
      settings: { isJwksDown: true, failsOnBackChannel: true },
    }),
    'no-jwks-uri': forgedBeside(
      'the discovery document has no jwks_uri',
      { discovery: (metadata) => ({ ...metadata, jwks_uri: undefined }) },
      { needs: [needs.readsAfresh('discovery')] },
    ),
  },
})
