import { keyPairAlg } from '../../mock-op/messages/client.ts'
import type { Claims, Fault, Hook, JwtDraft, LoginContext } from '../../mock-op/messages/messages.ts'
import { blankDraft, signedByPair } from '../../mock-op/tokens/signers.ts'
import { claim, HOUR } from '../kit/defects/edits.ts'
import { forgedSignature } from '../kit/defects/forgeries.ts'
import { ago } from '../kit/defects/times.ts'
import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { afterLogin } from '../kit/rp/scenarios/login.ts'
import { ignoresData, namelessIdToken, showsMarker } from '../kit/rp/scenarios/marked-data.ts'
import { eventsAt, type Scenario } from '../kit/rp/stage.ts'
import { core } from '../kit/specs.ts'

type Kind = 'aggregated' | 'distributed'

async function claimsProviderJwt(context: LoginContext, defect?: Hook<JwtDraft>): Promise<string> {
  const { keys, client, tenant, now, stranger, seal } = context
  const alg = keyPairAlg(client)
  const claims = { iss: tenant('claims'), exp: now + HOUR, name: stranger.name }
  const draft = signedByPair(blankDraft(claims), await keys.get(alg), "the Claims Provider's key")
  return seal(defect ? await defect(draft, context) : draft)
}

/** The user's name comes from a Claims Provider, and is the marker. */
const nameFrom = (kind: Kind, defect?: Hook<JwtDraft>): Fault => ({
  async userinfo(claims, context): Promise<Claims> {
    const jwt = await claimsProviderJwt(context, defect)
    const source = kind === 'aggregated' ? { JWT: jwt } : context.serveClaims(jwt)
    return { ...claims, name: undefined, _claim_names: { name: 'source' }, _claim_sources: { source } }
  },
  ...namelessIdToken,
})

/** Support for claim sources is optional, and most RPs have none. Those have no duty here. */
const ifResolved =
  (scenario: Scenario): Scenario =>
  async (stage) => {
    const aggregated = await afterLogin(stage, nameFrom('aggregated'))
    if (showsMarker(aggregated)) return scenario(stage)
    const distributed = await afterLogin(stage, nameFrom('distributed'))
    if (eventsAt(distributed.visitor, 'claims').length > 0) return scenario(stage)
    return {
      skip: 'Applies when the RP resolves claim sources. It fetched no distributed claim and showed no aggregated name.',
    }
  }

const ignored = ifResolved(ignoresData('an aggregated claim', afterLogin, nameFrom('aggregated')))

export const claimSources = defineRule({
  id: 'claims/sources',
  title: 'Uses claims from a third party only when they hold',
  finding: 'Mishandles claims from a third party',
  level: 'should',
  spec: core('5.6.2'),
  risk: 'A claim passes for the word of a Claims Provider that never gave it.',
  fix: "Verify the JWT of a claim source with its issuer's keys and check its exp, or ignore claim sources.",
  needs: [needs.userinfo],
  ratings: { otherwise: low('Nobody, unless the OP passes on such a claim.') },
  cases: {
    aggregated: accepts('UserInfo holds an aggregated claim', nameFrom('aggregated')),
    distributed: accepts('UserInfo points to a distributed claim', nameFrom('distributed')),
    'inner-signature-invalid': refuses(
      'another key signed the JWT of an aggregated claim',
      nameFrom('aggregated', forgedSignature),
      { scenario: ignored },
    ),
    'inner-expired': refuses(
      'the JWT of an aggregated claim has expired',
      nameFrom('aggregated', claim('exp', ago(HOUR))),
      { scenario: ignored },
    ),
  },
})
