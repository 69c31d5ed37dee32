import type { Authority } from '../../mock-op/credentials/authority.ts'
import type { Fault } from '../../mock-op/messages/messages.ts'
import { DAY, HOUR } from '../kit/defects/edits.ts'
import { byAnyCertificate, changedClaims, forgedCredential } from '../kit/impact/presentations.ts'
import { high, low } from '../kit/impact/rating.ts'
import { MDOC_NOTE, vp } from '../kit/specs.ts'
import { eachChain, forger, mdocWith, NOT_A_CA, OTHER_TYPE, otherValue } from '../kit/verifier/defects.ts'
import { asksForClaims, faulted, refusable } from '../kit/verifier/needs.ts'
import { defineRule, refuses } from '../kit/verifier/rules.ts'

const underChain = (chain: (authority: Authority) => string[]): Fault =>
  mdocWith((_, { authority }) => ({ signer: { ...authority.impostor, chain: chain(authority) } }))

/** What is shown stays as the query wants it, and the issuer has signed something else. */
const altered = (position: number): Fault =>
  mdocWith(({ elements }) => {
    const chosen = elements.filter(({ isWithheld }) => !isWithheld).at(position)
    return { elements: elements.map((it) => (it === chosen ? { ...it, signedValue: otherValue(it.value) } : it)) }
  })

export const mdocIssuer = defineRule({
  id: 'mdoc/issuer',
  title: 'Checks that a trusted issuer signed what the mdoc shows',
  finding: 'Accepts an mdoc that no trusted issuer signed as it stands',
  level: 'must',
  spec: vp('8.6'),
  risk: 'Anyone can issue themselves a driving licence, or change what theirs says.',
  fix: "Verify issuerAuth with a chain that ends at your own trust anchor, then compare the MSO's docType, its validity and the digest of every element.",
  note: MDOC_NOTE,
  needs: refusable('mso_mdoc'),
  ratings: {
    otherwise: forgedCredential,
    'not-a-ca': byAnyCertificate,
    'value-altered': changedClaims,
    'doctype-relabelled': high(
      'Someone with any mdoc of a trusted issuer can pass it off as the one that was asked for.',
    ),
    'not-yet-valid': low('Nobody but the holder of a credential that is dated ahead.'),
    expired: high('The holder of an expired credential can go on using it.'),
  },
  cases: {
    'signature-invalid': refuses(
      "another key signs, under the issuer's certificate",
      mdocWith((_, { authority }) => ({ signer: forger(authority) })),
    ),
    'untrusted-chain': refuses(
      'the certificate has the same names, and another root',
      underChain(({ impostor }) => impostor.chain),
      {
        variants: { ...eachChain(underChain), 'with no x5chain': underChain(() => []) },
      },
    ),
    'not-a-ca': refuses(
      "an ordinary certificate under the trusted root has issued the signer's",
      underChain(({ chainByLeaf }) => chainByLeaf),
      NOT_A_CA,
    ),
    'value-altered': refuses('the digest of the last element is that of another value', altered(-1), {
      needs: [asksForClaims('mso_mdoc')],
      variants: {
        'in the first element': altered(0),
        'with zero bytes for each digest': mdocWith(({ mso }) => ({ mso: { ...mso, hasFillerDigests: true } })),
      },
      caveat: (facts) =>
        faulted(facts, 'mso_mdoc')?.claims.length === 1
          ? 'The query has one element, so a check that stops after the first would pass too.'
          : '',
    }),
    'doctype-relabelled': refuses(
      'the MSO has another type than the document and the device say',
      mdocWith(({ mso }) => ({ mso: { ...mso, docType: OTHER_TYPE } })),
    ),
    'not-yet-valid': refuses(
      'validFrom is two days ahead',
      mdocWith(({ mso }, { now }) => ({ mso: { ...mso, validFrom: now + 2 * DAY } })),
    ),
    expired: refuses(
      'validUntil is twelve hours ago',
      mdocWith(({ mso }, { now }) => ({ mso: { ...mso, validUntil: now - 12 * HOUR } })),
    ),
  },
})
