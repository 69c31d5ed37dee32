import type { Authority } from '../../mock-op/federation/entities.ts'
import type { Fault } from '../../mock-op/messages/messages.ts'
import { claim } from '../kit/defects/edits.ts'
import { bySuperior, opMetadata, ownStatement, soundOp, unknownOperator } from '../kit/defects/statements.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { federation } from '../kit/specs.ts'

const under = (...superiors: Authority[]): Fault => ({ ...ownStatement(), settings: { superiors } })

const BY_INTERMEDIATE = { caveat: 'An RP that follows no intermediate at all gets here too.' }

export const validChain = defineRule({
  id: 'federation/valid',
  title: 'Accepts every valid form of trust chain',
  finding: 'Refuses a valid form of trust chain',
  level: 'must',
  spec: federation('10.1'),
  risk: 'Users of an OP that is a member in good standing cannot sign in.',
  fix: 'Follow each authority hint through its intermediates, pass over those that loop or end at an unknown anchor, and ignore what you do not know.',
  onlyWith: ['federation'],
  needs: [needs.federated, needs.resolvesAfresh],
  cases: {
    direct: soundOp('the OP is directly under the anchor', under('anchor')),
    intermediate: soundOp('an intermediate stands between the OP and the anchor', under('intermediate')),
    'dead-hint': soundOp("the OP's first hint ends at an unknown anchor", under('dead-end', 'anchor'), BY_INTERMEDIATE),
    loop: soundOp("the OP's first hint leads into a loop", under('loop-a', 'anchor'), BY_INTERMEDIATE),
    'unknown-constraint': soundOp(
      "the anchor's statement has a constraint that no spec defines",
      bySuperior(claim('constraints', { max_shoe_size: 44 })),
      { spec: federation('6.2') },
    ),
    'unknown-operator': soundOp(
      "the anchor's policy has an operator that no spec defines, and that is not critical",
      bySuperior(unknownOperator),
      { spec: federation('6.1.3.2') },
    ),
    'unknown-registration-type': soundOp(
      'the OP lists an unknown registration type before the known ones',
      ownStatement(opMetadata('client_registration_types_supported', ['by-post', 'automatic'])),
      { spec: federation('5.1.3'), needs: [needs.registering('automatic')] },
    ),
  },
})
