import { resolve } from 'node:path'
import { createSecureContext, rootCertificates } from 'node:tls'
import { messageOf, SetupError } from '../mock-op/setup-error.ts'
import type { StateFolder } from '../mock-op/state-folder.ts'
import type { Target } from './config/target.ts'
import { readTextFile } from './text-file.ts'

export interface IssuerTls {
  identity?: { cert: string; key: string }
  /** The variables by which a started RP comes to trust the issuer. */
  variables: Record<string, string>
}

const MAX_PEM_BYTES = 2 ** 20

async function trustVariables(state: StateFolder, name: string, ca: string): Promise<IssuerTls['variables']> {
  const file = await state.export(`${name}.pem`, ca)
  // These variables replace the system's roots, which the RP may need for other hosts.
  const bundle = await state.export(`${name}-bundle.pem`, `${ca}\n${rootCertificates.join('\n')}\n`)
  return {
    OIDC_CA_FILE: file,
    NODE_EXTRA_CA_CERTS: file,
    SSL_CERT_FILE: bundle,
    REQUESTS_CA_BUNDLE: bundle,
    CURL_CA_BUNDLE: bundle,
  }
}

export async function issuerTls(
  { issuer, tls, directory }: Pick<Target, 'issuer' | 'tls' | 'directory'>,
  state: StateFolder,
): Promise<IssuerTls> {
  const { protocol, hostname } = new URL(issuer)
  if (protocol !== 'https:' || tls === false) return { variables: {} }
  if (!tls) {
    const { leafCertificate, localCa } = await import('../mock-op/certificates.ts')
    const ca = await localCa(state)
    const identity = await leafCertificate(ca, 'mock OP', [...new Set([hostname, 'localhost', '127.0.0.1'])])
    return { identity, variables: await trustVariables(state, 'ca', ca.cert) }
  }
  const read = (path: string): string => readTextFile(resolve(directory, path), MAX_PEM_BYTES)
  const identity = { cert: read(tls.cert), key: read(tls.key) }
  try {
    createSecureContext(identity)
  } catch (error) {
    throw new SetupError(
      `"tls.cert" and "tls.key" must be a certificate and its unencrypted key, in PEM (${messageOf(error)}).`,
    )
  }
  return { identity, variables: tls.ca ? await trustVariables(state, 'own-ca', read(tls.ca)) : {} }
}
