import { discover } from './op-client.ts'
import { type Routes, show } from './pages.ts'
import type { RelyingParty } from './relying-party.ts'
import { ensure } from './settings.ts'

/** Logins that begin with the name of a user or of an issuer. */
export function findingRoutes({ rules, op }: RelyingParty): Routes {
  return {
    async '/find'(ctx) {
      const typed = String(ctx.query.user)
      const normalised = rules.has('webfinger-fragment-kept') ? typed : typed.replace(/#.*/, '')
      const resource = rules.has('webfinger-acct-doubled') && typed.includes('@') ? `acct:${typed}` : normalised
      const { host, protocol } = new URL(op.metadata.issuer)
      ensure((/@(.*)$/.exec(normalised)?.[1] ?? new URL(normalised).host) === host, 'this RP talks to one host only')
      const query = new URLSearchParams({ resource, rel: 'http://openid.net/specs/connect/1.0/issuer' })
      const { links } = await (await rules.fetch(`${protocol}//${host}/.well-known/webfinger?${query}`)).json()
      const { issuer } = await discover(links[0].href, rules)
      show(ctx, `<p>Your provider is ${encodeURI(issuer)}</p>`)
    },
    '/initiate'(ctx) {
      const hasUnknown = rules.has('initiate-closed-schema') && Object.keys(ctx.query).length > 1
      if (ctx.query.iss !== op.metadata.issuer || hasUnknown) return show(ctx, '<p>Unknown issuer.</p>', 400)
      ctx.redirect('/login')
    },
  }
}
