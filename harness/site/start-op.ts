import { LOOKALIKES } from '../../mock-op/lookalikes/all.ts'
import { MockOp, type MockOpOptions } from '../../mock-op/mock-op.ts'
import type { ProviderTarget } from '../config/target.ts'
import type { TlsFiles } from '../process/hand-over.ts'
import { tlsFor } from './tls.ts'

/** Starts the mock OP for a target, and makes the certificates that go with it. */
export async function startOp(
  target: ProviderTarget,
  options: Pick<MockOpOptions, 'state' | 'seed' | 'greet' | 'browserHost' | 'before' | 'timeoutMs' | 'transport'>,
): Promise<{ op: MockOp; files: TlsFiles }> {
  const { identity, clientCa, files } = await tlsFor(target, options.state)
  const { issuer, listen, client, policy, claims, optIns, mtlsPort, provider, endpoints } = target
  const mtls = mtlsPort && clientCa ? { port: mtlsPort, ca: clientCa } : undefined
  return {
    files,
    op: await MockOp.start({
      ...options,
      issuer,
      listen,
      client,
      policy,
      optIns,
      mtls,
      lookalike: provider && LOOKALIKES[provider],
      paths: endpoints,
      tls: identity,
      extraClaims: claims,
    }),
  }
}
