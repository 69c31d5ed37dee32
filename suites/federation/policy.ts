import type { Fault, LoginContext } from '../../mock-op/messages/messages.ts'
import { MOVED_PATH, opUrl, ROUTES } from '../../mock-op/provider/urls.ts'
import { claim, OTHER_ISSUER } from '../kit/defects/edits.ts'
import {
  aboveIntermediate,
  bySuperior,
  harmless,
  policy,
  soundOp,
  unknownOperator,
  untrustedOp,
} from '../kit/defects/statements.ts'
import { pastLimits } from '../kit/impact/federations.ts'
import { each } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { logsInThroughChain } from '../kit/rp/scenarios/federation.ts'
import { federation } from '../kit/specs.ts'

const entityId = ({ notes, issuer }: LoginContext): string => notes.entityId ?? issuer

const moved = (context: LoginContext): string => opUrl(entityId(context), MOVED_PATH + ROUTES.authorization)

const goesWhereMoved = logsInThroughChain(({ url }) =>
  url.includes(`${MOVED_PATH}/`) ? undefined : 'The RP used the authorization endpoint that the OP names for itself.',
)

const issuerAmong = (isListed: boolean): Fault =>
  bySuperior(policy((context) => ({ issuer: { one_of: [OTHER_ISSUER, ...(isListed ? [entityId(context)] : [])] } })))

const documentedAt = (page: string) =>
  policy(() => ({ service_documentation: { value: `https://docs.invalid/${page}` } }))

const twoValues = (second: string): Fault => ({
  ...aboveIntermediate(documentedAt('a')),
  ...bySuperior(documentedAt(second)),
})

export const metadataPolicy = defineRule({
  id: 'federation/policy',
  title: "Uses an OP's metadata only as its superiors have set it",
  finding: "Does not apply what the superiors say of an OP's metadata",
  level: 'must',
  spec: federation('6.1.4'),
  risk: 'An OP can use endpoints and algorithms that the federation has ruled out.',
  fix: "Apply the superior's metadata, merge the policies from the anchor down, apply them, and refuse the chain on any policy error.",
  onlyWith: ['federation'],
  needs: [needs.federated, needs.resolvesAfresh],
  ratings: { ...each(['value', 'superior-metadata'], pastLimits), otherwise: pastLimits },
  cases: {
    value: soundOp(
      "the anchor's policy moves the authorization endpoint",
      bySuperior(policy((context) => ({ authorization_endpoint: { value: moved(context) } }))),
      { scenario: goesWhereMoved },
    ),
    'superior-metadata': soundOp(
      "the metadata in the anchor's statement moves the authorization endpoint",
      bySuperior(claim('metadata', (context) => ({ openid_provider: { authorization_endpoint: moved(context) } }))),
      { scenario: goesWhereMoved, spec: federation('3.1.1') },
    ),
    'one-of-violated': untrustedOp("the OP's issuer is not among those of a one_of", issuerAmong(false), {
      twin: harmless('a one_of that it meets', issuerAmong(true)),
    }),
    'merge-conflict': untrustedOp('the anchor and the intermediate set two values for one parameter', twoValues('b'), {
      twin: harmless('an intermediate, and two policies that agree', twoValues('a')),
    }),
    'crit-operator': untrustedOp(
      'metadata_policy_crit lists an operator that no spec defines',
      bySuperior(unknownOperator, claim('metadata_policy_crit', ['audited_by'])),
      { spec: federation('6.1.3.2'), twin: harmless('an unknown operator', bySuperior(unknownOperator)) },
    ),
  },
})
