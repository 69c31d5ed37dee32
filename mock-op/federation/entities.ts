import { opUrl } from '../provider/urls.ts'
import type { KeyPair, KeyRing, KeyRole } from '../tokens/keys.ts'

export const FEDERATION_PATH = '/federation'

export type Authority = 'anchor' | 'other-anchor' | 'intermediate' | 'dead-end' | 'loop-a' | 'loop-b'

/** Each authority's superiors. The RP knows only `anchor`. */
export const SUPERIORS: Record<Authority, Authority[]> = {
  anchor: [],
  'other-anchor': [],
  intermediate: ['anchor'],
  'dead-end': ['other-anchor'],
  'loop-a': ['loop-b'],
  'loop-b': ['loop-a'],
}

export const isAuthority = (name: string): name is Authority => Object.hasOwn(SUPERIORS, name)

/** The anchors are the same for all. Each branch has intermediates of its own, since an RP may cache what it has read. */
export const authorityId = (issuer: string, name: Authority, branch = 'main'): string =>
  opUrl(issuer, `${FEDERATION_PATH}/${SUPERIORS[name].length === 0 ? name : `${branch}/${name}`}`)

const ROLES: Partial<Record<Authority | 'op', KeyRole>> = { anchor: 'anchor', 'other-anchor': 'rogue', op: 'entity' }

/** RS256 is the one algorithm that Federation 3 asks everyone to support. */
export const federationKey = (keys: KeyRing, entity: Authority | 'op'): Promise<KeyPair> =>
  keys.get('RS256', ROLES[entity] ?? 'intermediate')
