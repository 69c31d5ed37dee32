import { disclosing, salted, withDisclosures } from '../../mock-op/credentials/disclosures.ts'
import type { Fault } from '../../mock-op/messages/messages.ts'
import { withJwsPart } from '../../mock-op/tokens/signers.ts'
import { HOUR } from '../kit/defects/edits.ts'
import { low } from '../kit/impact/rating.ts'
import { rfc, sdJwtVc } from '../kit/specs.ts'
import { credentialClaims, credentialJwt, forged } from '../kit/wallet/faults.ts'
import { keepsCredentials } from '../kit/wallet/needs.ts'
import { defineRule, refuses } from '../kit/wallet/rules.ts'

const withNickname = (add: typeof disclosing): Fault => ({
  issuedCredential: (valid) => add(valid, salted('nickname', 'Sam')),
})

export const credential = defineRule({
  id: 'vci/credential',
  title: 'Verifies a credential before it keeps it',
  finding: 'Keeps a credential that is not valid',
  level: 'must',
  spec: rfc(9901, '7.1'),
  risk: 'The wallet shows its user claims that no issuer stands behind, and the first verifier refuses them.',
  fix: "Before you store an SD-JWT, verify its signature with a key that you know to be the issuer's, match each disclosure to a digest, and check exp.",
  note: 'RFC 9901 7.2 puts these checks on the holder as it receives the credential.',
  needs: [keepsCredentials],
  ratings: { otherwise: low('Nobody, unless the issuer misbehaves, and a verifier fails to check as well.') },
  cases: {
    'signature-invalid': refuses("it has the issuer's certificate, and another key's signature", credentialJwt(forged)),
    'issuer-untrusted': refuses(
      'it is signed under a certificate from another root, by a key that the issuer does not publish',
      credentialJwt((draft, { byImpostor }) => byImpostor(draft)),
      { spec: sdJwtVc('3.5') },
    ),
    'alg-none': refuses(
      'alg is none, and there is no signature',
      credentialJwt((draft) => withJwsPart({ ...draft, header: { ...draft.header, alg: 'none' } }, 2, '', 'none')),
    ),
    'disclosure-unreferenced': refuses(
      'one more disclosure comes with it, which no digest points to',
      withNickname(withDisclosures),
      {
        twin: { change: 'a claim that the metadata does not list', fault: withNickname(disclosing) },
      },
    ),
    expired: refuses(
      'exp was 12 hours ago',
      credentialClaims(({ now }) => ({ exp: now - 12 * HOUR })),
    ),
  },
})
