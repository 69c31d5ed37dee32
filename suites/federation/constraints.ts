import type { Claims, LoginContext } from '../../mock-op/messages/messages.ts'
import { claim } from '../kit/defects/edits.ts'
import { aboveIntermediate, bySuperior, harmless, untrustedOp } from '../kit/defects/statements.ts'
import { pastLimits } from '../kit/impact/federations.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { federation } from '../kit/specs.ts'

const limit = (constraints: (context: LoginContext) => Claims) => claim('constraints', constraints)

const pathLength = (max_path_length: number) => aboveIntermediate(limit(() => ({ max_path_length })))

const names = (list: 'excluded' | 'permitted', host?: string) =>
  bySuperior(limit(({ main }) => ({ naming_constraints: { [list]: [host ?? new URL(main.issuer).hostname] } })))

const types = (...allowed_entity_types: string[]) => bySuperior(limit(() => ({ allowed_entity_types })))

const hasHostName = needs.need(
  ({ issuer }) => !/^[\d.]+$|^\[/.test(new URL(issuer).hostname),
  'Applies when the issuer has a host name, since a naming constraint cannot name an IP address.',
)

export const constraints = defineRule({
  id: 'federation/constraints',
  title: 'Holds a chain to the constraints of its superiors',
  finding: 'Trusts an OP that a constraint rules out',
  level: 'must',
  spec: federation('6.2'),
  risk: 'A member can bring in OPs, or be one, where the federation has forbidden that.',
  fix: 'Apply max_path_length, naming_constraints and allowed_entity_types from each statement of the chain.',
  onlyWith: ['federation'],
  needs: [needs.federated, needs.resolvesAfresh],
  ratings: { otherwise: pastLimits },
  cases: {
    'path-too-long': untrustedOp('there is an intermediate, and the anchor allows none', pathLength(0), {
      twin: harmless('an intermediate and a max_path_length of 1', pathLength(1)),
    }),
    'name-excluded': untrustedOp("the anchor excludes the OP's host", names('excluded'), {
      needs: [hasHostName],
      twin: harmless('naming constraints that it meets', names('excluded', 'other-op.invalid')),
    }),
    'name-not-permitted': untrustedOp(
      "the anchor permits only another host than the OP's",
      names('permitted', 'other-op.invalid'),
      {
        needs: [hasHostName],
        twin: harmless('its host among the permitted', names('permitted')),
      },
    ),
    'type-not-allowed': untrustedOp(
      'the anchor allows the entity to be an RP, and no OP',
      types('openid_relying_party'),
      {
        twin: harmless('allowed_entity_types that it meets', types('openid_relying_party', 'openid_provider')),
      },
    ),
  },
})
