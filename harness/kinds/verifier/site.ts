import { openAuthority } from '../../../mock-op/credentials/authority.ts'
import type { MockOp } from '../../../mock-op/mock-op.ts'
import type { StateFolder } from '../../../mock-op/state/state-folder.ts'
import { CredentialIssuer } from '../../../mock-op/wallet/issuer.ts'
import type { Habits } from '../../../mock-op/wallet/response.ts'
import type { Source } from '../../../suites/kit/verifier/stage.ts'
import type { Anchor } from '../../process/hand-over.ts'
import { exportAnchor } from '../../site/credential-anchor.ts'
import type { Site } from '../../site/site.ts'
import type { VerifierApp } from './keys.ts'

/** What valid presentations have shown so far. */
interface Learned {
  habits: Habits
  source?: Source
  /** The longest that an acceptance has taken to show. */
  lagMs: number
  /** An outcome shows something of the persona. */
  showsClaims?: boolean
  /** The one that a valid presentation got. */
  redirectUri?: string
  /** Its page keeps a request open while it waits. */
  holdsRequests?: boolean
}

export interface VerifierSite extends Site {
  app: VerifierApp
  issuer: CredentialIssuer
  learned: Learned
}

const issuers = new WeakMap<MockOp, CredentialIssuer>()

export async function hostIssuer(op: MockOp, state: StateFolder): Promise<Anchor> {
  const issuer = new CredentialIssuer(op, await openAuthority(state, op.issuer))
  issuers.set(op, issuer)
  op.host(issuer.middleware)
  return exportAnchor(issuer.authority, state)
}

export function verifierSite(site: Site, app: VerifierApp): VerifierSite {
  const issuer = issuers.get(site.op)
  if (!issuer) throw new Error('the site has no issuer of credentials')
  return { ...site, app, issuer, learned: { habits: {}, lagMs: 0 } }
}
