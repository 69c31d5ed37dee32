import { LOOKALIKES } from '../../mock-op/lookalikes/all.ts'
import type { LookalikeName } from '../../mock-op/lookalikes/names.ts'
import { providersWith, type Recognised } from '../../mock-op/lookalikes/recognise.ts'
import { ROUTES } from '../../mock-op/provider/urls.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'
import { shortened } from '../../reports/plain-text.ts'

/** A request for a path that the OP does not have. */
interface MissingPath {
  url: string
  /** The providers that have it. */
  providers: Recognised[]
}

/** The keys of a config under which the OP would have answered. */
export interface OpSetting {
  provider?: LookalikeName
  issuer: string
}

/** The one that says most: a provider's, then an issuer's, then the first. */
function missingPath(events: OpEvent[]): MissingPath | undefined {
  const missing = events
    .filter(
      ({ endpoint, status, url }) =>
        status === 404 && endpoint !== 'federation' && URL.canParse(url) && !url.endsWith('/favicon.ico'),
    )
    .map(({ url }) => ({ url, providers: providersWith(new URL(url).pathname) }))
  const foundDiscovery = events.some(({ endpoint, status }) => endpoint === 'discovery' && status === 200)
  // An SDK may try several places for the document, until it finds it.
  const telling = missing.filter(({ url }) => !(foundDiscovery && /\/\.well-known\/(openid|oauth)-/.test(url)))
  return (
    telling.find(({ providers }) => providers.length > 0) ??
    telling.find(({ url }) => url.endsWith(ROUTES.discovery)) ??
    telling[0]
  )
}

export const triedTls = (events: OpEvent[]): boolean => events.some(({ error }) => error?.includes('plain http'))

/** What the requests that went astray say of the OP that the app was written for. */
export function likelySetting(issuer: string, events: OpEvent[]): OpSetting | undefined {
  const { origin } = new URL(issuer)
  const { url = '', providers: [known] = [] } = missingPath(events) ?? {}
  if (known) return { provider: known.provider, issuer: origin + known.issuerPath }
  if (url.endsWith(ROUTES.discovery))
    return { issuer: origin + new URL(url).pathname.slice(0, -ROUTES.discovery.length) }
  return triedTls(events) ? { issuer: issuer.replace(/^http:/, 'https:') } : undefined
}

export function describeMissingPath(issuer: string, events: OpEvent[]): string | undefined {
  const missing = missingPath(events)
  if (!missing) return undefined
  const fact = `the RP asked the OP for ${shortened(new URL(missing.url).pathname, 200)}, which it does not have.`
  const { provider, issuer: fitting } = likelySetting(issuer, events) ?? {}
  if (provider) {
    const labels = missing.providers.map((it) => LOOKALIKES[it.provider].label).join(' or ')
    return `${fact}\nThat is a path of ${labels}. Set "provider: ${provider}" and "issuer: ${fitting}".`
  }
  return missing.url.endsWith(ROUTES.discovery)
    ? `${fact}\nThe mock OP's issuer is ${issuer}. Give the RP that one, or set "issuer: ${fitting}".`
    : `${fact}\nName that path under "endpoints", or have the RP take its endpoints from discovery.`
}
