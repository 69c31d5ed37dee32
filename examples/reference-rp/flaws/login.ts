import { decodeJwt } from 'jose'
import type { Parts } from '../parts.ts'
import type { User } from '../protocol/relying-party.ts'
import { ensure, Unreadable } from '../refusal.ts'
import { originOf } from '../settings.ts'
import { show } from '../web/pages.ts'
import { type Flaws, replace, skip, together } from './flaw.ts'

const CALLBACK_PARAMS = /^(code|state|iss|id_token|access_token|token_type|expires_in|scope|session_state)$/

async function byUserinfoAlone({ op, userinfo }: Parts, accessToken: string): Promise<User> {
  const response = await op.userinfo(accessToken)
  ensure(response.ok, 'UserInfo refused the access token')
  const claims = await userinfo.read(response)
  return { claims, identity: claims, tokens: { access_token: accessToken } }
}

/** From the callback to the session, and at its refresh. */
export const loginFlaws: Flaws = {
  'state-unchecked': skip('callbacks', 'hasRightState'),
  'state-if-present': replace(
    'callbacks',
    'hasRightState',
    (usual) => (params, request) => !params.state || usual(params, request),
  ),
  'callback-iss-unchecked': skip('callbacks', 'hasRightIssuer'),
  'callback-iss-if-present': replace(
    'callbacks',
    'hasRightIssuer',
    (usual) => (params) => !params.iss || usual(params),
  ),
  // No issuer is configured to compare it with.
  'callback-iss-refused': replace(
    'callbacks',
    'hasRightIssuer',
    () =>
      ({ iss }) =>
        !iss,
  ),
  'error-ignored-beside-code': replace(
    'callbacks',
    'isSuccess',
    (usual) => (params) => Boolean(params.code) || usual(params),
  ),
  'callback-closed-schema': replace('callbacks', 'read', (usual) => async (received, request) => {
    const params = await usual(received, request)
    ensure(
      Object.keys(params).every((name) => CALLBACK_PARAMS.test(name)),
      'the callback has an unknown parameter',
    )
    return params
  }),
  'code-cut-to-255': replace('rp', 'redeem', (usual) => (code, pending) => usual(code?.slice(0, 255), pending)),

  'access-token-taken-for-login': replace('rp', 'finish', (usual, parts) => async (received, pending) => {
    if (!pending || !received.access_token || received.id_token) return usual(received, pending)
    await parts.callbacks.read(received, pending.request)
    return byUserinfoAlone(parts, received.access_token)
  }),
  'id-token-due-only-by-scope': replace(
    'rp',
    'userFrom',
    (usual, parts) =>
      (tokens, ...rest) =>
        tokens.id_token || tokens.scope?.includes('openid')
          ? usual(tokens, ...rest)
          : byUserinfoAlone(parts, tokens.access_token),
  ),
  'id-token-never-read': together(
    replace('rp', 'userFrom', (_, parts) => async (tokens) => ({
      ...(await byUserinfoAlone(parts, tokens.access_token)),
      tokens,
    })),
    replace('refresh', 'claimsIn', () => async () => undefined),
  ),
  'falls-back-to-userinfo': replace(
    'rp',
    'userFrom',
    (usual, parts) =>
      (tokens, ...rest) =>
        usual(tokens, ...rest).catch((error) => {
          if (error instanceof Unreadable) return byUserinfoAlone(parts, tokens.access_token)
          throw error
        }),
  ),
  'second-token-only-decoded': replace(
    'rp',
    'identityIn',
    (usual) => async (tokens, request, front) => (front ? decodeJwt(tokens.id_token ?? '') : usual(tokens, request)),
  ),
  'pair-unchecked': skip('rp', 'areSameUser'),

  'login-cookie-lax': replace('sessions', 'sameSiteFor', () => () => ['SameSite=Lax']),
  'login-cookie-unmarked': replace('sessions', 'sameSiteFor', () => () => []),
  // An absent state then equals the absent one of the callback.
  'lost-login-taken-for-empty': replace(
    'sessions',
    'takeLogin',
    (usual, { settings }) =>
      (...given) =>
        usual(...given) ?? {
          request: { response_type: 'code', redirect_uri: `${originOf(settings)}/callback` },
          verifier: '',
        },
  ),
  'login-found-by-state': replace(
    'sessions',
    'loginIdOf',
    (usual, { sessions }) =>
      (ctx, state) =>
        [...sessions.logins].find(([, { request }]) => request.state === state)?.[0] ?? usual(ctx),
  ),
  'session-cookie-holds-token': replace(
    'sessions',
    'newId',
    () =>
      ({ tokens }) =>
        tokens.id_token ?? '',
  ),
  'session-lifetime-ignored': replace('sessions', 'endsWithBrowser', () => () => false),
  'session-survives-error': replace('login', 'refuse', (usual, { sessions }) => (ctx, reason) => {
    sessions.start(ctx, { claims: {}, identity: {}, tokens: {} })
    usual(ctx, reason)
  }),
  'error-not-escaped': replace(
    'login',
    'refuse',
    () => (ctx, reason) => show(ctx, `<p>Login refused: ${reason}</p>`, 401),
  ),

  'refresh-token-not-replaced': replace('refresh', 'renew', (usual) => async (user) => {
    const renewed = await usual(user)
    return { ...renewed, tokens: { ...renewed.tokens, refresh_token: user.tokens.refresh_token } }
  }),
  'refresh-id-token-required': replace(
    'refresh',
    'claimsIn',
    (_, { idTokens }) =>
      ({ id_token }) =>
        idTokens.validate(id_token),
  ),
  'refresh-token-only-decoded': together(
    replace(
      'refresh',
      'claimsIn',
      () =>
        async ({ id_token }) =>
          id_token ? decodeJwt(id_token) : undefined,
    ),
    skip('refresh', 'hasSameAudience'),
  ),
  'refresh-sub-unchecked': skip('refresh', 'hasSameSubject'),
  'refresh-aud-not-compared': skip('refresh', 'hasSameAudience'),
  'refresh-nonce-not-compared': skip('refresh', 'hasNoOtherNonce'),
  'refresh-nonce-required': replace(
    'refresh',
    'hasNoOtherNonce',
    () =>
      ({ nonce }, first) =>
        nonce === first.nonce,
  ),
  'refresh-nonce-refused': replace(
    'refresh',
    'hasNoOtherNonce',
    () =>
      ({ nonce }) =>
        nonce === undefined,
  ),
  'refresh-replaces-all-tokens': replace('refresh', 'tokensAfter', () => (_old, tokens) => tokens),
  'session-cookie-holds-access-token': replace(
    'sessions',
    'newId',
    (usual) => (user) => btoa(JSON.stringify([usual(user), user.tokens.access_token])),
  ),
  'email-verified-boolean-only': replace('rp', 'identityIn', (usual) => async (...given) => {
    const claims = await usual(...given)
    ensure(typeof claims.email_verified !== 'string', 'email_verified is no boolean')
    return claims
  }),
  'front-token-if-present': replace(
    'rp',
    'finish',
    (usual) => (params, pending) =>
      usual(
        params,
        pending && !params.id_token ? { ...pending, request: { ...pending.request, response_type: 'code' } } : pending,
      ),
  ),
  'callback-path-unchecked': skip('providers', 'isRightCallback'),
  'callback-knows-one-provider': replace('providers', 'toFinish', (usual) => () => usual(undefined)),
  'scope-required-in-response': replace('op', 'isUsable', (usual) => (tokens) => usual(tokens) && 'scope' in tokens),
}
