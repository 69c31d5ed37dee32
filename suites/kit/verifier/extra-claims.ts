import {
  type Disclosure,
  digestOf,
  disclosing,
  type SdJwtDraft,
  salted,
  withDisclosures,
  withSignedClaims,
} from '../../../mock-op/credentials/disclosures.ts'
import type { Twin } from '../rule.ts'

/** No query asks for these. A fault in one leaves the query met, so that nothing else can do the refusing. */
export const EXTRA = { name: 'shoe_size', list: 'spoken_languages', object: 'employer' }

/** A claim that is an array, with a placeholder for the disclosure. */
export const inArray = (draft: SdJwtDraft, element: Disclosure): SdJwtDraft =>
  withDisclosures(withSignedClaims(draft, { [EXTRA.list]: [{ '...': digestOf(element) }] }), element)

/** A claim that is an object, with the digest of the disclosure. */
export const inObject = (draft: SdJwtDraft, member: Disclosure, plain = {}): SdJwtDraft =>
  withDisclosures(withSignedClaims(draft, { [EXTRA.object]: { ...plain, _sd: [digestOf(member)] } }), member)

export const extraClaims: Twin = {
  change: 'claims that the query did not ask for',
  mayBeRefused: true,
  fault: {
    sdJwt: (draft) =>
      inObject(inArray(disclosing(draft, salted(EXTRA.name, 42)), salted('de')), salted('name', 'Acme'), {
        since: 2020,
      }),
  },
}
