import { membersOf } from '../../base/members.ts'
import { authorityId } from '../../mock-op/federation/entities.ts'
import type { Fault, LoginContext } from '../../mock-op/messages/messages.ts'
import { all, claim, without } from '../kit/defects/edits.ts'
import { forgedSignature, replacedBy } from '../kit/defects/forgeries.ts'
import {
  aboveIntermediate,
  bySuperior,
  harmless,
  listsStrangeKey,
  ownStatement,
  signedByStrangeKey,
  strangeKey,
  untrustedOp,
} from '../kit/defects/statements.ts'
import { swappedStatement } from '../kit/impact/federations.ts'
import { each, high } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { dropsWithdrawnOp, SHORT_LIFE_S } from '../kit/rp/scenarios/federation.ts'
import { federation } from '../kit/specs.ts'

const anchorId = ({ main }: LoginContext): string => authorityId(main.issuer, 'anchor')

const noStatement = replacedBy('none', () => undefined)

const listsBothKeys = claim('jwks', async (context, { jwks }) => ({
  keys: [membersOf(jwks).keys, (await strangeKey(context)).jwk].flat(),
}))

const underOtherAnchor: Fault = {
  ...ownStatement(claim('authority_hints', ({ main }) => [authorityId(main.issuer, 'other-anchor')])),
  opStatement: (draft, context) => (draft.claims.iss === anchorId(context) ? noStatement(draft, context) : draft),
}

const shortLived = claim('exp', ({ now }) => now + SHORT_LIFE_S)

export const chain = defineRule({
  id: 'federation/chain',
  title: 'Trusts an OP only through a chain of signatures up to its own anchor',
  finding: 'Trusts an OP that its anchor does not vouch for',
  level: 'must',
  spec: federation('10.2'),
  risk: "An OP from outside the federation passes for a member, and signs in whoever it likes under a member's name or its own.",
  fix: "Verify each statement with the keys that the next one lists, and the last with the anchor's keys as you have configured them. Resolve the chain again when it expires.",
  onlyWith: ['federation'],
  needs: [needs.federated, needs.resolvesAfresh],
  ratings: {
    ...each(
      ['unknown-anchor', 'poses-as-anchor'],
      high('Anyone who can send the RP to an OP of their own gets that OP taken for a member.'),
    ),
    withdrawn: high('Whoever runs an OP that the federation has put out can go on signing users in.'),
    otherwise: swappedStatement,
  },
  cases: {
    'leaf-forged': untrustedOp(
      "another key made the signature of the OP's own statement",
      ownStatement(forgedSignature),
    ),
    'leaf-key-unvouched': untrustedOp(
      'the OP signs its own statement with a key that it lists, and its superior does not',
      ownStatement(listsStrangeKey, signedByStrangeKey),
      { variants: { 'with the vouched key listed beside it': ownStatement(listsBothKeys, signedByStrangeKey) } },
    ),
    'subordinate-forged': untrustedOp(
      "another key made the signature of the anchor's statement about the OP",
      bySuperior(forgedSignature),
    ),
    'intermediate-unvouched': untrustedOp(
      'the anchor lists another key for the intermediate than the one that it signs with',
      aboveIntermediate(listsStrangeKey),
      { twin: harmless('an intermediate', aboveIntermediate()) },
    ),
    'anchor-key-swapped': untrustedOp(
      "the anchor's URL serves a whole chain under new keys",
      { anchorConfiguration: all(listsStrangeKey, signedByStrangeKey), ...bySuperior(signedByStrangeKey) },
      {
        exclusiveWhen: () => true,
        needs: [needs.restart],
        twin: { change: 'a restart', fault: { anchorConfiguration: all() } },
      },
    ),
    'unknown-anchor': untrustedOp('the only chain ends at an anchor that the RP was not given', underOtherAnchor),
    'poses-as-anchor': untrustedOp(
      "the OP's own statement has the anchor's ID for iss and sub, no hints, and keys of its own",
      ownStatement(
        claim('iss', anchorId),
        claim('sub', anchorId),
        without('authority_hints'),
        listsStrangeKey,
        signedByStrangeKey,
      ),
    ),
    withdrawn: untrustedOp(
      'the chain has run out, and the anchor no longer has a statement about the OP',
      { opStatement: (draft, context) => (context.notes.withdrawn ? noStatement : shortLived)(draft, context) },
      { spec: federation('12.3'), scenario: dropsWithdrawnOp, twin: undefined },
    ),
  },
})
