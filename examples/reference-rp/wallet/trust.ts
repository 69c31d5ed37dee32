import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { compactVerify, decodeJwt, decodeProtectedHeader } from 'jose'
import { ensure } from '../refusal.ts'
import type { WalletSettings } from './settings.ts'

/** Knows the one root whose issuers the wallet deals with. */
export class Trust {
  readonly #settings: WalletSettings

  constructor(settings: WalletSettings) {
    this.#settings = settings
  }

  async claimsOf<Claims>(jwt: string, type: string): Promise<Claims> {
    const { typ, x5c: [leaf = ''] = [] } = decodeProtectedHeader(jwt)
    ensure(typ === type, `the type is not ${type}`)
    const certificate = new X509Certificate(Buffer.from(leaf, 'base64'))
    ensure(this.isTrusted(certificate), 'the certificate is not under the trusted root')
    await this.verify(jwt, certificate)
    return decodeJwt<Claims>(jwt)
  }

  isTrusted(certificate: X509Certificate): boolean {
    const root = new X509Certificate(readFileSync(this.#settings.trustAnchorFile))
    const isCurrent = Date.parse(certificate.validFrom) <= Date.now() && Date.now() <= Date.parse(certificate.validTo)
    return isCurrent && certificate.checkIssued(root) && certificate.verify(root.publicKey)
  }

  async verify(jwt: string, { publicKey }: X509Certificate): Promise<void> {
    await compactVerify(jwt, publicKey, { algorithms: ['ES256'] })
  }
}
