import { isDeepStrictEqual } from 'node:util'
import type { Fault } from '../../mock-op/messages/messages.ts'
import type { Choice, WantedClaim } from '../../mock-op/wallet/messages.ts'
import { high } from '../kit/impact/rating.ts'
import { vp } from '../kit/specs.ts'
import { choosing, OTHER_TYPE } from '../kit/verifier/defects.ts'
import { asksForCredential, canTellDiscarding, need } from '../kit/verifier/needs.ts'
import type { Need } from '../kit/verifier/rules.ts'
import { accepts, defineRule, refuses } from '../kit/verifier/rules.ts'

const covers = (outer: WantedClaim, { path }: WantedClaim): boolean =>
  isDeepStrictEqual(outer.path, path.slice(0, outer.path.length))

/** The issuer's JWT always shows these. */
const isAlwaysThere = ({ path: [name] }: WantedClaim): boolean =>
  ['iss', 'vct', 'iat', 'nbf', 'exp', 'cnf', 'status'].includes(String(name))

/** Each way to leave one claim out, such that what remains meets no other option either. */
function withOneLess({ claims, otherClaims }: Choice): WantedClaim[][] {
  const lacks = (left: WantedClaim[], wanted: WantedClaim[]): boolean =>
    wanted.some((claim) => !isAlwaysThere(claim) && !left.some((it) => covers(it, claim) || covers(claim, it)))
  return claims
    .map((claim) => claims.filter((other) => other !== claim))
    .filter((left) => [claims, ...otherClaims].every((wanted) => lacks(left, wanted)))
}

const canWithhold = (choice: Choice): boolean => withOneLess(choice).length > 0

const withholding = (position: number): Fault =>
  choosing(canWithhold, (choice) => [{ ...choice, claims: withOneLess(choice).at(position) ?? [] }])

const some = (suits: (choice: Choice) => unknown, otherwise: string): Need =>
  need(({ request }) => request.choices.some(suits), otherwise)

const isTyped = (choice: Choice): boolean => choice.isTyped
const isRequired = (choice: Choice): boolean => choice.isRequired
const hasOptions = (choice: Choice): boolean => choice.otherClaims.length > 0

export const query = defineRule({
  id: 'vp/query',
  title: 'Checks that the response meets its query',
  finding: 'Accepts a response that does not meet its query',
  level: 'must',
  spec: vp('8.6'),
  risk: 'A library card stands in for an identity card, or a holder leaves out the claim that would have failed.',
  fix: 'Match the verified credentials against the DCQL query yourself: their types, their claims, and that none is missing.',
  note: 'Section 14.9 says the same: a verifier must not rely on the wallet to keep to the query.',
  needs: [asksForCredential],
  ratings: {
    otherwise: high(
      'Someone with any credential of a trusted issuer gets by without the one, or the claim, that was asked for.',
    ),
  },
  cases: {
    'other-type': refuses(
      'a credential of another type, from the same issuer and with the same claims',
      choosing(isTyped, (choice) => [{ ...choice, type: OTHER_TYPE }]),
      {
        needs: [some(isTyped, 'Applies when the query names a type.'), canTellDiscarding],
      },
    ),
    'claim-withheld': refuses('the last of the claims is left out', withholding(-1), {
      variants: { 'without the first': withholding(0) },
      needs: [
        some(canWithhold, 'Applies when the query cannot do without one of its claims.'),
        some(isRequired, 'Applies when the query requires a credential.'),
      ],
    }),
    'credential-missing': refuses(
      'one of two required credentials is left out',
      choosing(isRequired, () => []),
      {
        needs: [
          need(
            ({ request }) => request.choices.filter(isRequired).length > 1,
            'Applies when the query requires two credentials.',
          ),
        ],
      },
    ),
    'second-option': accepts(
      'the claims are those of the second option',
      choosing(hasOptions, (choice) => [{ ...choice, claims: choice.otherClaims[0] ?? [] }]),
      {
        spec: vp('6.4.1'),
        needs: [some(hasOptions, 'Applies when the query has claim_sets with two options.')],
      },
    ),
  },
})
