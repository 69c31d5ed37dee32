import 'reflect-metadata'
import * as x509 from '@peculiar/x509'
import { DNS_NAME } from '../settings.ts'

export interface OwnCertificate {
  privateKey: CryptoKey
  /** In DER, as is the root. */
  leaf: Buffer
  root: Buffer
  rootKey: CryptoKey
}

const ECDSA = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' }
const DAY = 86_400_000

const newKeys = (): Promise<CryptoKeyPair> => crypto.subtle.generateKey(ECDSA, false, ['sign', 'verify'])

/** Stands in for the certificate that a registrar would issue to the verifier. */
export async function newCertificate(): Promise<OwnCertificate> {
  const [registrar, own] = await Promise.all([newKeys(), newKeys()])
  const issuer = 'CN=Reference registrar'
  const name = new x509.SubjectAlternativeNameExtension([{ type: 'dns', value: DNS_NAME }])
  const issue = async (subject: string, { publicKey }: CryptoKeyPair, extensions: x509.Extension[]) => {
    const { rawData } = await x509.X509CertificateGenerator.create({
      subject,
      issuer,
      notBefore: new Date(Date.now() - DAY),
      notAfter: new Date(Date.now() + 365 * DAY),
      publicKey,
      signingKey: registrar.privateKey,
      signingAlgorithm: ECDSA,
      extensions,
    })
    return Buffer.from(rawData)
  }
  return {
    privateKey: own.privateKey,
    leaf: await issue('CN=Reference verifier', own, [name]),
    root: await issue(issuer, registrar, [new x509.BasicConstraintsExtension(true, 0, true)]),
    rootKey: registrar.privateKey,
  }
}
