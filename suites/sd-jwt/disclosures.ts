import {
  digestOf,
  disclosing,
  type SdJwtDraft,
  salted,
  withDigests,
  withDisclosures,
  withSignedClaims,
} from '../../mock-op/credentials/disclosures.ts'
import { changedClaims, onlyFromIssuer } from '../kit/impact/presentations.ts'
import { high, low, when } from '../kit/impact/rating.ts'
import { rfc } from '../kit/specs.ts'
import { otherValue } from '../kit/verifier/defects.ts'
import { EXTRA, extraClaims, inArray, inObject } from '../kit/verifier/extra-claims.ts'
import { asksForClaims, refusable } from '../kit/verifier/needs.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/verifier/rules.ts'

type Change = (draft: SdJwtDraft) => SdJwtDraft

/**
 * Options for a defect in a claim that was not asked for. The forms in `extra` have such claims too. Those in `asked`
 * have none, and so also try a verifier that refuses every such claim.
 */
function forms({ extra = {}, asked = {} }: Record<string, Record<string, Change>>): CaseOptions {
  const variants = Object.entries({ ...extra, ...asked }).map(([name, sdJwt]) => [name, { sdJwt }])
  return { twin: extraClaims, sharingTwin: Object.keys(extra), variants: Object.fromEntries(variants) }
}

const lastClaim = ({ disclosures }: SdJwtDraft): [string, unknown] => {
  const [, name = EXTRA.name, value = 42] = disclosures.at(-1) ?? []
  return [String(name), value]
}

const withoutLast = (draft: SdJwtDraft): SdJwtDraft => ({ ...draft, disclosures: draft.disclosures.slice(0, -1) })

const unsentDigest = (): string => digestOf(salted(EXTRA.name, 42))

export const disclosures = defineRule({
  id: 'sd-jwt/disclosures',
  title: 'Refuses disclosures that do not fit their digests',
  finding: 'Accepts disclosures that do not fit their digests',
  level: 'must',
  spec: rfc(9901, '7.1'),
  risk: 'A claim that the issuer never signed is taken for one that it did, or two readers see different claims.',
  fix: 'Follow steps 3 to 5 of RFC 9901 7.1, and refuse the whole SD-JWT where one fails. Dropping the disclosure is not enough.',
  needs: refusable('dc+sd-jwt'),
  ratings: {
    otherwise: onlyFromIssuer,
    unreferenced: when(
      ({ passed }) => passed('sd-jwt/disclosures/value-altered'),
      low('Nobody, since the claim of such a disclosure is dropped.'),
      low('Nobody, as long as the claim of such a disclosure is dropped.'),
    ),
    'value-altered': when(
      ({ found }) => found('vp/query/claim-withheld'),
      high('A holder can leave a claim out. If the app reads the unsigned disclosure, they can also change it.'),
      changedClaims,
    ),
  },
  cases: {
    unreferenced: refuses(
      'one more disclosure, to which no digest points',
      { sdJwt: (draft) => withDisclosures(draft, salted(EXTRA.name, 42)) },
      forms({
        asked: { 'for a claim that is there already': (draft) => withDisclosures(draft, salted(...lastClaim(draft))) },
      }),
    ),
    'value-altered': refuses(
      'the digest of the last claim is that of another value',
      {
        sdJwt(draft) {
          const others = draft.disclosures.slice(0, -1)
          const [salt, name, value] = draft.disclosures.at(-1) ?? []
          return withSignedClaims(draft, { _sd: [...others, [salt, name, otherValue(value)]].map(digestOf).sort() })
        },
      },
      {
        needs: [asksForClaims('dc+sd-jwt')],
        caveat: 'A verifier that drops the disclosure, and then misses the claim, passes too.',
      },
    ),
    'digest-twice': refuses(
      'one digest stands in two objects',
      {
        sdJwt(draft) {
          const member = salted(EXTRA.name, 42)
          return withDigests(inObject(draft, member), digestOf(member))
        },
      },
      forms({
        asked: { 'with no disclosure for it': (draft) => withDigests(draft, ...Array(2).fill(unsentDigest())) },
      }),
    ),
    'name-clash': refuses(
      'a disclosure has the name of a plain claim beside it',
      { sdJwt: (draft) => inObject(draft, salted('name', 'Acme'), { name: 'Initech' }) },
      forms({
        extra: {
          'at the top level': (draft) =>
            disclosing(withSignedClaims(draft, { [EXTRA.name]: 41 }), salted(EXTRA.name, 42)),
        },
        asked: {
          'in a claim that was asked for': (draft) =>
            disclosing(
              withSignedClaims(withoutLast(draft), Object.fromEntries([lastClaim(draft)])),
              salted(...lastClaim(draft)),
            ),
        },
      }),
    ),
    'reserved-name': refuses(
      'a disclosure has the name _sd',
      { sdJwt: (draft) => inObject(draft, salted('_sd', [])) },
      forms({ extra: { 'with the name ...': (draft) => inObject(draft, salted('...', 'Acme')) } }),
    ),
    'wrong-length': refuses(
      'the disclosure of an array element has three members',
      { sdJwt: (draft) => inArray(draft, salted('language', 'de')) },
      forms({ extra: { "with two members for an object's claim": (draft) => inObject(draft, salted('Acme')) } }),
    ),
  },
})
