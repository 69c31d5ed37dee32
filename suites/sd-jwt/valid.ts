import {
  type Disclosure,
  digestOf,
  disclosing,
  hashOf,
  type SdJwtDraft,
  salted,
  withDigests,
  withSignedClaims,
} from '../../mock-op/credentials/disclosures.ts'
import { randomValue } from '../kit/defects/edits.ts'
import { rfc } from '../kit/specs.ts'
import { issuerClaims } from '../kit/verifier/defects.ts'
import { EXTRA } from '../kit/verifier/extra-claims.ts'
import { asksFor } from '../kit/verifier/needs.ts'
import { accepts, type Case, defineRule } from '../kit/verifier/rules.ts'

const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null

/** Adds a claim where the query has none of that shape. A verifier may refuse that for itself. */
const including =
  (hasShape: (value: unknown) => boolean, name: string, value: unknown) =>
  (draft: SdJwtDraft): SdJwtDraft =>
    draft.disclosures.some(([, , own]) => hasShape(own)) ? draft : disclosing(draft, salted(name, value))

/** Its twin has the same claims, each in one disclosure. */
function unfolded(description: string, withClaim: (draft: SdJwtDraft) => SdJwtDraft): Case {
  const twin = { change: 'a claim that the query did not ask for', mayBeRefused: true, fault: { sdJwt: withClaim } }
  return accepts(description, { sdJwt: (draft) => recursively(withClaim(draft)) }, { twin })
}

/** Gives each member and each element a disclosure of its own, which comes before its parent's. */
function recursively(draft: SdJwtDraft): SdJwtDraft {
  const disclosures: Disclosure[] = []
  const hide = (...content: unknown[]): string => {
    const disclosure = salted(...content.slice(0, -1), hidden(content.at(-1)))
    disclosures.push(disclosure)
    return digestOf(disclosure)
  }
  const hidden = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map((element) => ({ '...': hide(element) }))
    return isNested(value) ? { _sd: Object.entries(value).map((member) => hide(...member)) } : value
  }
  const _sd = draft.disclosures.map(([, name, value]) => hide(name, value)).sort()
  return { ...withSignedClaims(draft, { _sd }), disclosures }
}

const decoy = (): string => hashOf(randomValue())

export const validSdJwt = defineRule({
  id: 'sd-jwt/valid',
  title: 'Accepts a valid SD-JWT VC',
  finding: 'Refuses a valid SD-JWT VC',
  level: 'must',
  spec: rfc(9901, '7.1'),
  risk: 'The holders of credentials from some issuers are turned away.',
  fix: 'Resolve digests at any depth and in any order, ignore those that have no disclosure, and take sha-256 where _sd_alg is absent.',
  needs: [asksFor('dc+sd-jwt')],
  cases: {
    plain: accepts('cnf.jwk has only its required members', {}),
    recursive: unfolded(
      'disclosures within disclosures, the children first',
      including(isNested, EXTRA.object, { name: 'Acme' }),
    ),
    'array-elements': unfolded(
      'the elements of an array are disclosures',
      including(Array.isArray, EXTRA.list, ['en', 'de']),
    ),
    decoys: accepts('digests that no disclosure belongs to, in an object and in an array', {
      sdJwt: (draft) => withSignedClaims(withDigests(draft, decoy(), decoy()), { [EXTRA.list]: [{ '...': decoy() }] }),
    }),
    'no-sd-alg': accepts(
      '_sd_alg is absent',
      issuerClaims(() => ({ _sd_alg: undefined })),
      { spec: rfc(9901, '4.1.1') },
    ),
  },
})
