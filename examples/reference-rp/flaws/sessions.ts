import { type Json, originOf } from '../settings.ts'
import { type Flaw, type Flaws, replace, skip, together } from './flaw.ts'

const alsoFoundBy = (key: (claims: Json) => unknown): Flaw =>
  replace('accounts', 'keysOf', (usual) => (claims) => [...usual(claims), key(claims)].filter(Boolean))

const returnsIf = (holds: (url: string) => boolean): Flaw => replace('login', 'isOwnPage', () => holds)

/** In the app around the protocol: its accounts, its sessions and its pages. */
export const sessionFlaws: Flaws = {
  'account-by-email': alsoFoundBy(({ email }) => email),
  'account-by-email-unless-unverified': alsoFoundBy(({ email, email_verified }) => email_verified !== false && email),
  'account-by-email-if-truthy': alsoFoundBy(({ email, email_verified }) => email_verified && email),
  'account-by-username': alsoFoundBy(({ preferred_username }) => preferred_username),
  'account-sub-ignores-case': alsoFoundBy(({ sub }) => String(sub).toLowerCase()),

  'session-id-kept-from-login': together(
    replace('sessions', 'idOf', () => (ctx) => ctx.cookies.get('login') ?? ''),
    replace(
      'sessions',
      'start',
      (_, { sessions }) =>
        (ctx, user) =>
          void sessions.users.set(sessions.idOf(ctx), user),
    ),
  ),
  'login-kept-after-use': replace(
    'sessions',
    'takeLogin',
    (_, { sessions }) =>
      (ctx) =>
        sessions.logins.get(sessions.loginIdOf(ctx)),
  ),

  'return-url-unchecked': skip('login', 'isOwnPage'),
  'return-url-starts-with-slash': returnsIf((url) => url.startsWith('/')),
  'return-url-one-slash': returnsIf((url) => /^\/(?!\/)/.test(url)),
  'return-url-no-backslash': returnsIf((url) => /^\/(?![/\\])/.test(url)),
  'return-url-starts-with-origin': replace(
    'login',
    'isOwnPage',
    (_, { settings }) =>
      (url) =>
        url.startsWith(originOf(settings)),
  ),

  'secret-in-page-settings': replace(
    'login',
    'profileOf',
    (usual, { settings }) =>
      (user) =>
        `${usual(user)}<meta name="settings" content="${btoa(JSON.stringify(settings))}">`,
  ),
  'verifier-kept-in-state': replace('requests', 'usualParams', (usual) => (verifier) => ({
    ...usual(verifier),
    state: verifier,
  })),
  'access-token-in-redirect': replace(
    'login',
    'sendOn',
    (usual) => (ctx, _returnTo, user) => usual(ctx, `/me?token=${user.tokens.access_token}`, user),
  ),
  'refresh-token-in-cookie': replace('sessions', 'start', (usual) => (ctx, user) => {
    usual(ctx, user)
    ctx.append('Set-Cookie', `refresh=${user.tokens.refresh_token}; Path=/`)
  }),
}
