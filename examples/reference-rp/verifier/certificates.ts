import { type KeyObject, X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { ensure } from '../refusal.ts'
import type { VerifierSettings } from './settings.ts'

/** The issuer's certificates, in an SD-JWT VC, a status list or an mdoc. */
export class Certificates {
  readonly anchor: X509Certificate

  constructor({ trustAnchorFile }: VerifierSettings) {
    this.anchor = new X509Certificate(readFileSync(trustAnchorFile))
  }

  /** The key of the first certificate, if the rest lead from it to the anchor. Each is in DER. */
  trustedKey(encoded: Uint8Array[]): KeyObject {
    const chain = encoded.map((der) => new X509Certificate(der))
    const [leaf] = chain
    ensure(leaf, 'there is no certificate chain')
    ensure(
      chain.every((certificate) => this.isCurrent(certificate)),
      'a certificate is out of date',
    )
    ensure(this.isLinked(chain), 'a certificate is not issued by the next in its chain')
    ensure(
      chain.slice(1).every((certificate) => this.mayIssue(certificate)),
      'a certificate that is no CA has issued another',
    )
    ensure(this.isAnchored(chain.at(-1) ?? leaf), 'the certificate chain does not lead to the trust anchor')
    return leaf.publicKey
  }

  isCurrent({ validFrom, validTo }: X509Certificate): boolean {
    return Date.parse(validFrom) <= Date.now() && Date.now() <= Date.parse(validTo)
  }

  isLinked(chain: X509Certificate[]): boolean {
    return chain.every((certificate, index) => {
      const next = chain[index + 1]
      return !next || this.isIssuedBy(certificate, next)
    })
  }

  mayIssue({ ca }: X509Certificate): boolean {
    return ca
  }

  isAnchored(last: X509Certificate): boolean {
    return this.isIssuedBy(last, this.anchor)
  }

  /** Anyone can copy a name, so the signature decides. */
  isIssuedBy(certificate: X509Certificate, issuer: X509Certificate): boolean {
    return certificate.issuer === issuer.subject && certificate.verify(issuer.publicKey)
  }
}
