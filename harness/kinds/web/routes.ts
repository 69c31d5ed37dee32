import { type Hop, requestKey } from '../../drivers/driver.ts'
import { isAtOp, type WebSite } from './site.ts'

/** The app's pages that a browser went through, and how each answered. */
export const routeOf = (site: WebSite, hops: Hop[]): string =>
  hops
    .filter(({ navigation, url }) => navigation && !isAtOp(site, url))
    .map((hop) => `${requestKey(hop)} ${hop.status}`)
    .join('\n')

/** With those for frames. */
export const requestsOfScript = (hops: Hop[]): string[] => hops.filter(({ navigation }) => !navigation).map(requestKey)
