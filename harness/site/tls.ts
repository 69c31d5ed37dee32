import { createHash } from 'node:crypto'
import { resolve } from 'node:path'
import { createSecureContext, rootCertificates } from 'node:tls'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import { onHost } from '../../mock-op/provider/urls.ts'
import type { StateFolder } from '../../mock-op/state/state-folder.ts'
import type { TlsIdentity } from '../../mock-op/tokens/certificates.ts'
import type { ProviderTarget } from '../config/target.ts'
import { readTextFile } from '../files/text-file.ts'
import type { TlsFiles } from '../process/hand-over.ts'

const MAX_PEM_BYTES = 2 ** 20
const TEN_YEARS = 3650
const LOOPBACK = ['localhost', '127.0.0.1']

const shortHash = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 12)

function ownIdentity({ tls, directory }: ProviderTarget): (TlsIdentity & { ca?: string }) | undefined {
  if (!tls) return undefined
  const read = (path: string): string => readTextFile(resolve(directory, path), MAX_PEM_BYTES)
  const identity = { cert: read(tls.cert), key: read(tls.key) }
  try {
    createSecureContext(identity)
  } catch (error) {
    throw new SetupError(
      `"tls.cert" and "tls.key" must be a certificate and its unencrypted key, in PEM (${messageOf(error)}).`,
    )
  }
  return { ...identity, ca: tls.ca && read(tls.ca) }
}

/** Kept in the state folder, since an RP that stays up holds on to it. */
export async function clientIdentity(state: StateFolder, name: string): Promise<TlsIdentity> {
  const { leafCertificate, localCa } = await import('../../mock-op/tokens/certificates.ts')
  const ca = await localCa(state)
  const { cert, key } = await state.record(`client-${shortHash(name + ca.cert)}`, () =>
    leafCertificate(ca, name, LOOPBACK, TEN_YEARS),
  )
  return { cert, key }
}

export async function tlsFor(
  target: ProviderTarget,
  state: StateFolder,
): Promise<{ identity?: TlsIdentity; clientCa?: string; files: TlsFiles }> {
  const { protocol, hostname } = new URL(target.issuer)
  const own = ownIdentity(target)
  const ownCa = own?.ca
  const makesOwn = protocol === 'https:' && target.tls === undefined
  const needsClient = target.mtlsPort !== undefined || target.policy.api?.binding === 'certificate'
  const certificates = makesOwn || needsClient ? await import('../../mock-op/tokens/certificates.ts') : undefined
  const local = await certificates?.localCa(state)
  // The OP's is made anew for each run, so it cannot go stale.
  const made = makesOwn
    ? await certificates?.opCertificate(state, [hostname, new URL(onHost(target.issuer, target.browserHost)).hostname])
    : undefined
  const ca = [ownCa, local?.cert].filter(Boolean).join('\n')
  const files: TlsFiles = {}
  if (ca) {
    const name = ownCa ? `ca-${shortHash(ca)}` : 'ca'
    files.caFile = await state.export(`${name}.pem`, ca)
    files.bundleFile = await state.export(`${name}-bundle.pem`, `${ca}\n${rootCertificates.join('\n')}\n`)
  }
  if (needsClient) {
    const { client_id } = target.client
    const { cert, key } = await clientIdentity(state, client_id)
    const name = `client-${client_id.replace(/[^\w-]/g, '_').slice(0, 60)}`
    files.certFile = await state.export(`${name}.cert.pem`, cert)
    files.keyFile = await state.export(`${name}.key.pem`, key)
  }
  return { identity: made ?? (own && { cert: own.cert, key: own.key }), clientCa: ca || undefined, files }
}
