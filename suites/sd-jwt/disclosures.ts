import {
  digestOf,
  disclosing,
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
import { defineRule, refuses } from '../kit/verifier/rules.ts'

const masked = { twin: extraClaims, sharesTwin: true }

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
    unreferenced: low('Nobody, as long as the claim is dropped. Whether it is, value-altered shows.'),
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
      masked,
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
      { needs: [asksForClaims('dc+sd-jwt')] },
    ),
    'digest-twice': refuses(
      'one digest stands in two objects',
      {
        sdJwt(draft) {
          const member = salted(EXTRA.name, 42)
          return withDigests(inObject(draft, member), digestOf(member))
        },
      },
      masked,
    ),
    'name-clash': refuses(
      'a disclosure has the name of a plain claim beside it',
      { sdJwt: (draft) => inObject(draft, salted('name', 'Acme'), { name: 'Initech' }) },
      {
        ...masked,
        variants: {
          'at the top level': {
            sdJwt: (draft) => disclosing(withSignedClaims(draft, { [EXTRA.name]: 41 }), salted(EXTRA.name, 42)),
          },
        },
      },
    ),
    'reserved-name': refuses(
      'a disclosure has the name _sd',
      { sdJwt: (draft) => inObject(draft, salted('_sd', [])) },
      {
        ...masked,
        variants: { 'with the name ...': { sdJwt: (draft) => inObject(draft, salted('...', 'Acme')) } },
      },
    ),
    'wrong-length': refuses(
      'the disclosure of an array element has three members',
      { sdJwt: (draft) => inArray(draft, salted('language', 'de')) },
      {
        ...masked,
        variants: { "with two members for an object's claim": { sdJwt: (draft) => inObject(draft, salted('Acme')) } },
      },
    ),
  },
})
