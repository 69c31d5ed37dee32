import 'reflect-metadata'
import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject, randomBytes } from 'node:crypto'
import { isIP } from 'node:net'
import * as x509 from '@peculiar/x509'
import type { StateFolder } from '../state/state-folder.ts'

/** A certificate and its private key, in PEM. */
export interface TlsIdentity {
  cert: string
  key: string
}

const DAY = 86_400_000

function webCryptoAlgorithm(key: KeyObject): Algorithm & { hash?: string; namedCurve?: string } {
  if (key.asymmetricKeyType === 'rsa') return { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' }
  if (key.asymmetricKeyType === 'ed25519') return { name: 'Ed25519' }
  return { name: 'ECDSA', hash: 'SHA-256', namedCurve: key.export({ format: 'jwk' }).crv }
}

export async function issueCertificate(options: {
  name: string
  country?: string
  key: KeyObject
  /** How long it has been valid. By default a day. */
  ageDays?: number
  days: number
  issuer?: TlsIdentity
  /** The CA whose key identifier it claims: for its issuer's, and where it has no issuer, for its own too. */
  posesAs?: TlsIdentity
  extensions?: x509.Extension[]
}): Promise<string> {
  const { name, country, key, ageDays = 1, days, issuer, posesAs, extensions = [] } = options
  const signer = issuer ? createPrivateKey(issuer.key) : key
  const named = posesAs ? createPrivateKey(posesAs.key) : signer
  const algorithm = webCryptoAlgorithm(signer)
  const spki = (of: KeyObject) =>
    new x509.PublicKey(new Uint8Array(createPublicKey(of).export({ type: 'spki', format: 'der' })))
  const pkcs8 = new Uint8Array(signer.export({ type: 'pkcs8', format: 'der' }))
  const subject: x509.JsonName = [...(country ? [{ C: [country] }] : []), { CN: [name] }]
  const certificate = await x509.X509CertificateGenerator.create({
    serialNumber: `01${randomBytes(15).toString('hex')}`,
    subject,
    issuer: issuer ? new x509.X509Certificate(issuer.cert).subject : subject,
    notBefore: new Date(Date.now() - ageDays * DAY),
    notAfter: new Date(Date.now() + days * DAY),
    publicKey: spki(key),
    signingKey: await crypto.subtle.importKey('pkcs8', pkcs8, algorithm, false, ['sign']),
    signingAlgorithm: algorithm,
    // Python 3.13 and later refuse a chain without key identifiers.
    extensions: [
      ...extensions,
      await x509.SubjectKeyIdentifierExtension.create(spki(issuer ? key : named)),
      await x509.AuthorityKeyIdentifierExtension.create(spki(named)),
    ],
  })
  return `${certificate.toString('pem')}\n`
}

async function newIdentity(options: Omit<Parameters<typeof issueCertificate>[0], 'key'>): Promise<TlsIdentity> {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const key = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString()
  return { key, cert: await issueCertificate({ ...options, key: privateKey }) }
}

export const selfSignedCertificate = (key: KeyObject, name: string): Promise<string> =>
  issueCertificate({ name, key, days: 3650 })

const newCa = (): Promise<TlsIdentity> =>
  newIdentity({
    name: `oidc-gauntlet local CA ${randomBytes(4).toString('hex')}`,
    days: 3650,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
    ],
  })

export const localCa = (state: StateFolder): Promise<TlsIdentity> => state.record('ca', newCa)

/** A certificate for a server at these hosts, or for a client. */
export function leafCertificate(issuer: TlsIdentity, name: string, hosts: string[], days = 365): Promise<TlsIdentity> {
  const names = hosts
    .map((host) => host.replace(/^\[|\]$/g, ''))
    .map((value): x509.JsonGeneralName => ({ type: isIP(value) ? 'ip' : 'dns', value }))
  return newIdentity({
    name,
    issuer,
    days,
    extensions: [
      new x509.BasicConstraintsExtension(false),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth, x509.ExtendedKeyUsage.clientAuth]),
      new x509.SubjectAlternativeNameExtension(names),
    ],
  })
}

export type CertificateDefect = 'untrusted-ca' | 'wrong-host' | 'expired'

/** The OP's certificate from the local CA, with one defect or none. */
export async function opCertificate(
  state: StateFolder,
  names: string[],
  defect?: CertificateDefect,
): Promise<TlsIdentity> {
  const ca = await (defect === 'untrusted-ca' ? newCa() : localCa(state))
  const hosts = defect === 'wrong-host' ? ['other-op.invalid'] : [...new Set([...names, 'localhost', '127.0.0.1'])]
  return leafCertificate(ca, 'mock OP', hosts, defect === 'expired' ? -0.5 : undefined)
}
