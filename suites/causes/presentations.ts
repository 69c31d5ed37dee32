import type { Cause } from '../kit/cause.ts'

export const presentationCauses: Cause[] = [
  {
    title: "Never checks the issuer's signature on an SD-JWT",
    fix: "Verify the issuer's JWT under a fixed algorithm, with a key whose chain ends at your own trust anchor.",
    covers: ['signature-invalid', 'alg-none', 'untrusted-chain', 'not-a-ca', 'unknown-issuer'].map(
      (name) => `sd-jwt/issuer/${name}`,
    ),
    shownBy: ['sd-jwt/issuer/signature-invalid'],
  },
  {
    title: "Never checks the issuer's signature on an mdoc",
    fix: 'Verify issuerAuth, with a key whose chain ends at your own trust anchor.',
    covers: ['mdoc/issuer/signature-invalid', 'mdoc/issuer/untrusted-chain', 'mdoc/issuer/not-a-ca'],
    shownBy: ['mdoc/issuer/signature-invalid'],
  },
  {
    title: 'Trusts a key that does not lead to its trust anchor',
    fix: 'Build the chain from the first certificate to your own trust anchor, and check each signature on the way.',
    covers: ['sd-jwt/issuer/untrusted-chain', 'mdoc/issuer/untrusted-chain'],
  },
  {
    title: 'Lets any certificate issue others',
    fix: 'Require basicConstraints with CA of every certificate in the chain but the first.',
    covers: ['sd-jwt/issuer/not-a-ca', 'mdoc/issuer/not-a-ca'],
  },
  {
    title: 'Never checks the key binding',
    fix: 'Require the key binding JWT, verify it with the key in cnf, and compare its typ, nonce, aud, sd_hash and iat.',
    covers: ['sd-jwt/key-binding'],
    shownBy: ['sd-jwt/key-binding/signature-invalid', 'sd-jwt/key-binding/nonce-other-login'],
  },
  {
    title: 'Does not tie a presentation to its own request',
    fix: 'Compare the nonce and the aud of the key binding with those of the request, prefix included.',
    covers: ['nonce-other-login', 'aud-wrong', 'aud-unprefixed'].map((name) => `sd-jwt/key-binding/${name}`),
  },
  {
    title: 'Never looks at the age of a key binding',
    fix: 'Refuse a key binding whose iat is more than some minutes from now.',
    covers: ['sd-jwt/key-binding/iat-past', 'sd-jwt/key-binding/iat-future'],
  },
  {
    title: 'Does not tie the claims of an mdoc to what its issuer signed',
    fix: "Compare the digest of every element with the MSO's, and the document's docType with the MSO's.",
    covers: ['mdoc/issuer/value-altered', 'mdoc/issuer/doctype-relabelled'],
  },
  {
    title: 'Accepts a credential outside its time',
    fix: 'Compare exp and nbf, or the validityInfo of an mdoc, with the clock.',
    covers: ['sd-jwt/validity', 'mdoc/issuer/expired', 'mdoc/issuer/not-yet-valid'],
  },
]
