import type { Fault } from '../../mock-op/messages/messages.ts'
import { randomValue } from '../kit/defects/edits.ts'
import { each, high, low } from '../kit/impact/rating.ts'
import { haip, rfc } from '../kit/specs.ts'
import { BY_CODE, setting } from '../kit/wallet/faults.ts'
import { codeGrant, need } from '../kit/wallet/needs.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/wallet/rules.ts'
import { staysAwayFrom } from '../kit/wallet/scenarios.ts'

const answering = (members: Parameters<typeof setting>[0]): Fault => ({ codeResponse: setting(members), ...BY_CODE })

const keepsTheCode = staysAwayFrom('token')

const ofIss: CaseOptions = { spec: haip('4'), raised: { haip: 'must' }, scenario: keepsTheCode }

const ofState: CaseOptions = {
  // A wallet that falls back on its latest request would take another case's, and refuse for its iss.
  exclusive: true,
  needs: [need(({ sendsState }) => sendsState, 'Applies when the wallet sends state.')],
  scenario: keepsTheCode,
}

export const callback = defineRule({
  id: 'vci/callback',
  title: 'Redeems a code only from its own request, at the server that it asked',
  finding: "Redeems a code that may be from another server's or another user's request",
  level: 'should',
  spec: rfc(9700, '2.1'),
  risk: "A wallet deals with many servers, and one of them gets another's code.",
  fix: 'Before you redeem the code, compare iss with the issuer of the server, and state with the one that you sent.',
  note: 'OpenID4VCI 13.2 recommends the current practice for OAuth, and HAIP requires iss. A wallet with PKCE may leave state out, and one that sends it should compare it.',
  needs: [codeGrant],
  ratings: {
    ...each(
      ['iss-wrong', 'iss-missing'],
      high('Someone who runs an issuer, and whose offer a victim opens, gets their code from another issuer.'),
    ),
    otherwise: low('Nobody, as long as PKCE ties the code to the request.'),
  },
  cases: {
    'iss-wrong': refuses(
      'iss names another server',
      answering(({ alias }) => ({ iss: alias('other') })),
      ofIss,
    ),
    'iss-missing': refuses('iss is absent, though the metadata advertises it', answering({ iss: undefined }), ofIss),
    'state-wrong': refuses(
      'state is another value',
      answering(() => ({ state: randomValue() })),
      ofState,
    ),
    'state-missing': refuses('state is absent', answering({ state: undefined }), ofState),
    // No spec asks for this. The OpenID Foundation's HAIP plan does.
    'state-unexpected': refuses(
      'there is a state, though the wallet sent none',
      answering(() => ({ state: randomValue() })),
      {
        level: 'may',
        needs: [need(({ sendsState }) => !sendsState, 'Applies when the wallet sends no state.')],
        scenario: keepsTheCode,
      },
    ),
  },
})
