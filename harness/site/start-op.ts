import { authorityId, federationKey } from '../../mock-op/federation/entities.ts'
import { LOOKALIKES } from '../../mock-op/lookalikes/all.ts'
import { MockOp, type MockOpOptions } from '../../mock-op/mock-op.ts'
import type { StateFolder } from '../../mock-op/state/state-folder.ts'
import { KeyRing } from '../../mock-op/tokens/keys.ts'
import type { ProviderTarget } from '../config/target.ts'
import type { Anchor, TlsFiles } from '../process/hand-over.ts'
import { tlsFor } from './tls.ts'

async function anchorOf(issuer: string, state: StateFolder): Promise<Anchor> {
  const keys = new KeyRing(state)
  // All are made now, since an RP may give up on a statement that takes a second.
  const [anchor] = await Promise.all(
    (['anchor', 'op', 'intermediate', 'other-anchor'] as const).map((name) => federationKey(keys, name)),
  )
  return {
    trustAnchor: authorityId(issuer, 'anchor'),
    trustAnchorJwksFile: await state.exportJson('trust-anchor.jwks.json', { keys: [anchor?.jwk] }),
  }
}

/** Starts the mock OP for a target, and makes the certificates and the trust anchor that go with it. */
export async function startOp(
  target: ProviderTarget,
  options: Pick<MockOpOptions, 'state' | 'seed' | 'greet' | 'browserHost' | 'before' | 'timeoutMs' | 'transport'>,
): Promise<{ op: MockOp; files: TlsFiles & Anchor }> {
  const { identity, clientCa, files } = await tlsFor(target, options.state)
  const { issuer, listen, client, policy, claims, optIns, mtlsPort, provider, endpoints } = target
  const anchor = optIns.federation && (await anchorOf(issuer, options.state))
  const op = await MockOp.start({
    ...options,
    issuer,
    listen,
    client,
    policy,
    optIns,
    mtls: mtlsPort && clientCa ? { port: mtlsPort, ca: clientCa } : undefined,
    lookalike: provider && LOOKALIKES[provider],
    paths: endpoints,
    tls: identity,
    extraClaims: claims,
  })
  return { op, files: { ...files, ...anchor } }
}
