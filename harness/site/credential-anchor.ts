import type { Authority } from '../../mock-op/credentials/authority.ts'
import type { StateFolder } from '../../mock-op/state/state-folder.ts'
import type { Anchor } from '../process/hand-over.ts'

export const ANCHOR_FILE = 'credential-root.pem'

/** The files by which a target comes to trust the mock's credentials. */
export const exportAnchor = async ({ anchor, signer }: Authority, state: StateFolder): Promise<Anchor> => ({
  trustAnchorFile: await state.export(ANCHOR_FILE, anchor),
  trustAnchorJwksFile: await state.exportJson('credential-issuer.jwks.json', { keys: [signer.jwk] }),
})
