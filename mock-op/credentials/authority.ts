import 'reflect-metadata'
import { generateKeyPairSync, X509Certificate } from 'node:crypto'
import * as x509 from '@peculiar/x509'
import type { StateFolder } from '../state/state-folder.ts'
import { issueCertificate, type TlsIdentity } from '../tokens/certificates.ts'
import { type KeyPair, KeyRing } from '../tokens/keys.ts'

/** A key that signs credentials. */
export interface Signer extends KeyPair {
  /** As `x5c` has it. The root is left out. */
  chain: string[]
  /** Completes "made with". */
  label: string
}

/** Who vouches for credentials, and someone who has copied their names and their key identifiers. */
export interface Authority {
  /** The trusted root, in PEM. */
  anchor: string
  signer: Signer
  impostor: Signer
  /** The impostor's root, as `x5c` has it. */
  impostorRoot: string
  /** A chain for the impostor's key, made by someone to whom the trusted root gave an ordinary certificate. */
  chainByLeaf: string[]
}

/** Readers of an mDL compare it with issuing_country. */
export const COUNTRY = 'DE'

/** ISO 18013-5's usage for a document signer, as implementations have it. */
const DOCUMENT_SIGNER = '1.0.18013.5.1.2'
/** So that a credential can have been issued, and have expired, while its certificates were valid. */
const AGE_DAYS = 60

const asDer = (pem: string): string => new X509Certificate(pem).raw.toString('base64')

async function newRoot(posesAs?: TlsIdentity): Promise<TlsIdentity> {
  const { privateKey: key } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const cert = await issueCertificate({
    name: 'oidc-gauntlet credential root',
    country: COUNTRY,
    key,
    posesAs,
    ageDays: 2 * AGE_DAYS,
    days: 3000,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
    ],
  })
  return { cert, key: key.export({ type: 'pkcs8', format: 'pem' }).toString() }
}

async function certified(
  pair: KeyPair,
  root: TlsIdentity,
  issuer: string,
  label: string,
  posesAs?: TlsIdentity,
): Promise<Signer> {
  const cert = await issueCertificate({
    name: 'oidc-gauntlet credential issuer',
    country: COUNTRY,
    key: pair.privateKey,
    issuer: root,
    posesAs,
    ageDays: AGE_DAYS,
    days: 365,
    extensions: [
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([DOCUMENT_SIGNER], true),
      new x509.SubjectAlternativeNameExtension([
        { type: 'url', value: issuer },
        { type: 'dns', value: new URL(issuer).hostname },
      ]),
    ],
  })
  return { ...pair, chain: [asDer(cert)], label }
}

async function chainByLeaf(pair: KeyPair, root: TlsIdentity, issuer: string): Promise<string[]> {
  const { privateKey: key } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const cert = await issueCertificate({
    name: 'somebody else',
    // A reader of an mDL looks for it in the name of a signer's issuer too.
    country: COUNTRY,
    key,
    issuer: root,
    ageDays: AGE_DAYS,
    days: 365,
    extensions: [new x509.BasicConstraintsExtension(false)],
  })
  const leaf = { cert, key: key.export({ type: 'pkcs8', format: 'pem' }).toString() }
  return [...(await certified(pair, leaf, issuer, '')).chain, asDer(leaf.cert)]
}

/** The root and the signing key stay the same between runs, since a target that stays up has been given them. */
export async function openAuthority(state: StateFolder, issuer: string): Promise<Authority> {
  const keys = new KeyRing(state)
  const root = await state.record('credential-root', () => newRoot())
  const otherRoot = await newRoot(root)
  const own = await keys.get('ES256', 'credentials')
  const other = await keys.get('ES256', 'rogue')
  return {
    anchor: root.cert,
    signer: await certified(own, root, issuer, "the issuer's key"),
    impostor: await certified(other, otherRoot, issuer, "an impostor's key", root),
    impostorRoot: asDer(otherRoot.cert),
    chainByLeaf: await chainByLeaf(other, root, issuer),
  }
}
