import type { Context } from 'koa'
import type { Discovery } from '../protocol/discovery.ts'
import type { Http } from '../protocol/http.ts'
import { ensure } from '../refusal.ts'
import { type Routes, show } from './pages.ts'

const withoutFragment = (typed: string): string => typed.replace(/#.*/, '')

type Uses = { http: Http; discovery: Discovery }

/** Logins that begin with the name of a user or of an issuer. */
export class FindingRoutes {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  routes(): Routes {
    return {
      '/find': async (ctx) => {
        const issuer = await this.#issuerOf(String(ctx.query.user))
        show(ctx, `<p>Your provider is ${encodeURI(issuer)}</p>`)
      },
      '/initiate': (ctx) => {
        const returnTo = ctx.URL.searchParams.get('target_link_uri') ?? ''
        if (this.mayInitiate(ctx)) ctx.redirect(`/login?${new URLSearchParams({ returnTo })}`)
        else show(ctx, '<p>Unknown issuer.</p>', 400)
      },
    }
  }

  resourceFor(typed: string): string {
    return withoutFragment(typed)
  }

  mayInitiate({ query }: Context): boolean {
    return query.iss === this.#uses.discovery.metadata.issuer
  }

  async #issuerOf(typed: string): Promise<string> {
    const { http, discovery } = this.#uses
    const { host, protocol } = new URL(discovery.metadata.issuer)
    const named = /@(.*)$/.exec(withoutFragment(typed))?.[1] ?? new URL(typed).host
    ensure(named === host, 'this RP talks to one host only')
    const resource = this.resourceFor(typed)
    const query = new URLSearchParams({ resource, rel: 'http://openid.net/specs/connect/1.0/issuer' })
    const { links } = await (await http.fetch(`${protocol}//${host}/.well-known/webfinger?${query}`)).json()
    return (await discovery.discover(links[0].href)).issuer
  }
}
