import { type Flaws, replace, skip, together } from './flaw.ts'

export const logoutFlaws: Flaws = {
  'logout-without-hint': replace('logout', 'hintFor', () => () => undefined),
  'logout-only-at-op': skip('logout', 'endOwnSession'),
  'logout-waits-for-return': together(
    skip('logout', 'endOwnSession'),
    replace('logout', 'sayGoodbye', (usual, { sessions }) => (ctx) => {
      if (ctx.query.state === ctx.cookies.get('logout')) sessions.end(ctx)
      usual(ctx)
    }),
  ),

  'logout-token-checked-as-id-token': skip('logoutTokens', 'isForLogout', 'hasNoNonce', 'namesSession'),
  'logout-events-unchecked': skip('logoutTokens', 'isForLogout'),
  'logout-any-event': replace('logoutTokens', 'isForLogout', () => (events) => events.length > 0),
  'logout-one-event-only': replace(
    'logoutTokens',
    'isForLogout',
    (usual) => (events) => events.length === 1 && usual(events),
  ),
  'logout-nonce-unchecked': skip('logoutTokens', 'hasNoNonce'),
  'logout-subject-unchecked': skip('logoutTokens', 'namesSession'),
  'logout-sub-required': replace(
    'logoutTokens',
    'namesSession',
    () =>
      ({ sub }) =>
        Boolean(sub),
  ),
  'logout-refusal-is-500': replace('logout', 'onLogoutToken', (usual) => async (ctx) => {
    await usual(ctx)
    if (ctx.status === 400) ctx.status = 500
  }),
  'logout-jti-unchecked': skip('logoutTokens', 'isNew'),
  'logout-by-sub-too': replace(
    'logout',
    'isNamedBy',
    (usual) => (claims, identity) => claims.sub === identity.sub || usual(claims, identity),
  ),
  'logout-ends-every-session': replace('logout', 'endWhere', (usual) => () => usual(() => true)),
  'logout-ends-newest-only': replace('logout', 'endWhere', (usual, { sessions }) => (matches) => {
    const newest = [...sessions.users.values()].findLast(({ identity }) => matches(identity))
    usual((identity) => identity === newest?.identity)
  }),

  'front-logout-by-cookie': replace(
    'logout',
    'onLogoutFrame',
    (_, { sessions }) =>
      (ctx) =>
        sessions.end(ctx),
  ),
  'front-logout-sid-ignored': replace(
    'logout',
    'onLogoutFrame',
    (_, { logout }) =>
      ({ query }) =>
        logout.endWhere(({ iss }) => iss === query.iss),
  ),
  'front-logout-iss-ignored': replace(
    'logout',
    'onLogoutFrame',
    (_, { logout }) =>
      ({ query }) =>
        logout.endWhere(({ sid }) => sid === query.sid),
  ),
  'session-change-ignored': skip('logout', 'onSessionChange'),
  'session-check-origin-unchecked': replace(
    'login',
    'monitorFor',
    (usual) => (user) => usual(user).replace('event.origin === origin && ', ''),
  ),
}
