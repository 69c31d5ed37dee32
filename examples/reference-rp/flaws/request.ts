import { random } from '../protocol/random.ts'
import type { Json, Params } from '../settings.ts'
import { type Flaw, type Flaws, replace } from './flaw.ts'

const sends = (changed: () => Partial<Params>): Flaw =>
  replace('requests', 'usualParams', (usual) => (verifier) => ({ ...usual(verifier), ...changed() }))

const objectWith = (changed: () => Json): Flaw =>
  replace('requests', 'objectClaims', (usual) => (aud) => ({ ...usual(aud), ...changed() }))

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
  'request-object-not-used': replace('requests', 'asRequestObject', () => async (request) => request),
  'request-object-without-nbf': objectWith(() => ({ nbf: undefined })),
  'request-object-lasts-a-day': objectWith(() => ({ exp: Math.floor(Date.now() / 1000) + 86_400 })),
  'request-object-alone-in-url': replace('requests', 'asRequestObject', (usual) => async (request) => {
    const { scope: _scope, response_type: _type, ...rest } = await usual(request)
    return rest
  }),
  'plain-code-flow': ({ settings }) => {
    settings.request = {}
  },
  'tokens-not-bound': ({ settings }) => {
    settings.registration = { ...settings.registration, tls_client_certificate_bound_access_tokens: false }
  },
}
