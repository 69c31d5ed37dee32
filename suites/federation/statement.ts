import type { JwtDraft } from '../../mock-op/messages/messages.ts'
import { claim, type Edit, header, MINUTE, OTHER_ISSUER, without } from '../kit/defects/edits.ts'
import { algNoneWithKid } from '../kit/defects/forgeries.ts'
import { bySuperior, harmless, opMetadata, ownStatement, untrustedOp } from '../kit/defects/statements.ts'
import { ago, ahead } from '../kit/defects/times.ts'
import { onlyFromMember, swappedStatement } from '../kit/impact/federations.ts'
import { each, high } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import type { Case, CaseOptions } from '../kit/rp/rules.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { federation } from '../kit/specs.ts'

/** An RP may check one kind of statement, and not the other. */
const inEither = (description: string, edits: Edit<JwtDraft>[], options?: CaseOptions): Case =>
  untrustedOp(description, ownStatement(...edits), {
    variants: { "in the superior's statement": bySuperior(...edits) },
    ...options,
  })

const another = (name: string): Edit<JwtDraft> => claim(name, ({ tenant }) => tenant('other'))
const jurisdiction = claim('jurisdiction', 'north')

export const statement = defineRule({
  id: 'federation/statement',
  title: 'Validates each entity statement',
  finding: 'Trusts an OP on an entity statement that is not valid',
  level: 'must',
  spec: federation('3.2'),
  risk: 'An old statement, one about another entity or a JWT of another kind makes an OP a member.',
  fix: 'For every statement of the chain, check typ, alg, iss, sub, iat, exp and crit, before any request to the OP.',
  onlyWith: ['federation'],
  needs: [needs.federated, needs.resolvesAfresh],
  ratings: {
    ...each(['alg-none', 'expired', 'sub-wrong'], swappedStatement),
    'issuer-mismatch': high("Whoever runs a member can issue ID tokens in another OP's name, with keys of their own."),
    otherwise: onlyFromMember,
  },
  cases: {
    'typ-wrong': inEither('typ is JWT', [header('typ', 'JWT')]),
    'alg-none': inEither('alg is none', [algNoneWithKid()]),
    expired: inEither('exp is ten minutes ago, and iat is before it', [
      claim('exp', ago(10 * MINUTE)),
      claim('iat', ago(60 * MINUTE)),
    ]),
    'iat-future': inEither('iat is an hour ahead', [claim('iat', ahead(60 * MINUTE))]),
    'exp-missing': inEither('exp is absent', [without('exp')]),
    'iat-missing': inEither('iat is absent', [without('iat')]),
    'iss-wrong': inEither('iss names another entity', [another('iss')]),
    'sub-wrong': inEither('sub names another entity', [another('sub')]),
    'crit-unknown': inEither(
      'crit lists a claim that no spec defines',
      [jurisdiction, claim('crit', ['jurisdiction'])],
      {
        twin: harmless('an unknown claim', ownStatement(jurisdiction)),
      },
    ),
    'issuer-mismatch': untrustedOp(
      "the issuer in the OP's metadata is not its entity ID",
      ownStatement(opMetadata('issuer', OTHER_ISSUER)),
      { spec: federation('5.1.3') },
    ),
  },
})
