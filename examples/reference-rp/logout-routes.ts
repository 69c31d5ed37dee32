import { checkClaims } from './claims.ts'
import { decrypt } from './own-keys.ts'
import { paramsOf, type Routes, show } from './pages.ts'
import { type RelyingParty, random } from './relying-party.ts'
import type { Sessions } from './sessions.ts'
import { ensure, type Json } from './settings.ts'
import { verifyJws } from './signature.ts'

const EVENT = 'http://schemas.openid.net/event/backchannel-logout'

async function validateLogoutToken(token: string, { op, rules }: RelyingParty): Promise<Json> {
  const { claims } = await verifyJws(await decrypt(token, 'id_token', rules), op.verifier('id_token'))
  checkClaims(claims, rules, { issuer: op.metadata.issuer }, ['iss', 'aud', 'exp', 'iat', 'schema'])
  if (rules.has('logout-token-checked-as-id-token')) return claims
  const events = Object.keys(claims.events ?? {})
  const hasEvent = rules.has('logout-any-event') ? events.length > 0 : events.includes(EVENT)
  ensure(hasEvent || rules.has('logout-events-unchecked'), 'the token is not for a logout')
  ensure(events.length === 1 || !rules.has('logout-one-event-only'), 'the token has several events')
  ensure(claims.nonce === undefined || rules.has('logout-nonce-unchecked'), 'the token has a nonce')
  ensure(claims.sub || claims.sid || rules.has('logout-subject-unchecked'), 'the token names no session')
  ensure(claims.sub || !rules.has('logout-sub-required'), 'the token has no sub')
  return claims
}

export function logoutRoutes(rp: RelyingParty, sessions: Sessions): Routes {
  const { rules, op } = rp
  const endWhere = (matches: (identity: Json) => boolean): void => {
    const ids = [...sessions.users]
      .filter(([, { identity }]) => rules.has('logout-ends-every-session') || matches(identity))
      .map(([id]) => id)
    for (const id of rules.has('logout-ends-newest-only') ? ids.slice(-1) : ids) sessions.users.delete(id)
  }
  return {
    '/logout'(ctx) {
      const user = sessions.userOf(ctx)
      const state = random()
      if (!rules.has('logout-waits-for-return') && !rules.has('logout-only-at-op'))
        sessions.users.delete(sessions.idOf(ctx))
      const query = new URLSearchParams({
        client_id: rules.settings.clientId,
        post_logout_redirect_uri: `${rules.origin}/logged-out`,
        state,
      })
      if (user?.tokens.id_token && !rules.has('logout-without-hint')) query.set('id_token_hint', user.tokens.id_token)
      ctx.cookies.set('logout', state)
      ctx.redirect(`${op.metadata.end_session_endpoint}?${query}`)
    },
    '/logged-out'(ctx) {
      if (rules.has('logout-waits-for-return') && ctx.query.state === ctx.cookies.get('logout'))
        sessions.users.delete(sessions.idOf(ctx))
      show(ctx, '<p>Goodbye.</p>')
    },
    async '/back-channel-logout'(ctx) {
      try {
        const { sub, sid } = await validateLogoutToken((await paramsOf(ctx)).logout_token ?? '', rp)
        endWhere((identity) => (sid ? identity.sid === sid : identity.sub === sub))
        ctx.status = 200
      } catch (error) {
        ctx.body = { error: 'invalid_request', error_description: (error as Error).message }
        ctx.status = rules.has('logout-refusal-is-500') ? 500 : 400
      }
    },
    '/front-channel-logout'(ctx) {
      const { iss, sid } = ctx.query
      if (rules.has('front-logout-by-cookie')) sessions.users.delete(sessions.idOf(ctx))
      else if (rules.has('front-logout-sid-ignored')) endWhere((identity) => identity.iss === iss)
      else
        endWhere((identity) => identity.sid === sid && (identity.iss === iss || rules.has('front-logout-iss-ignored')))
      show(ctx, '')
    },
    '/session-changed'(ctx) {
      if (!rules.has('session-change-ignored')) sessions.users.delete(sessions.idOf(ctx))
      ctx.status = 204
    },
  }
}
