import { random } from '../protocol/random.ts'
import type { Params } from '../settings.ts'
import { type Flaw, type Flaws, replace } from './flaw.ts'

const sends = (changed: () => Partial<Params>): Flaw =>
  replace('requests', 'usualParams', (usual) => (verifier) => ({ ...usual(verifier), ...changed() }))

/** In the authorization request. */
export const requestFlaws: Flaws = {
  'state-not-sent': sends(() => ({ state: undefined })),
  'state-constant': sends(() => ({ state: 'state' })),
  'nonce-very-long': sends(() => ({ nonce: random().repeat(4) })),
  'pkce-not-sent': sends(() => ({ code_challenge: undefined })),
  'pkce-verifier-constant': replace('requests', 'newVerifier', () => () => 'v'.repeat(43)),
  'request-object-leaves-out-extras': replace(
    'requests',
    'asRequestObject',
    (usual) =>
      async ({ ui_locales, ...core }) => ({
        ...(await usual(core)),
        ...(ui_locales && { ui_locales }),
      }),
  ),
  'par-not-used': replace('requests', 'pushed', () => async (params) => params),
  'par-repeats-scope': replace('requests', 'pushed', (usual) => async (params) => ({
    ...(await usual(params)),
    scope: 'openid',
  })),
  'initiate-closed-schema': replace(
    'finding',
    'mayInitiate',
    (usual) => (ctx) => usual(ctx) && Object.keys(ctx.query).length === 1,
  ),
}
