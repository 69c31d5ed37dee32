import { originsOf } from '../../mock-op/http/outbound.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import type { StateFolder } from '../../mock-op/state/state-folder.ts'
import type { Target } from '../config/target.ts'
import type { Driver } from '../drivers/driver.ts'
import type { RpLifecycle } from '../process/lifecycle.ts'
import type { Steadiness } from '../verdicts/steadiness.ts'
import type { Secrets } from './secrets.ts'

/** A target with everything running. */
export interface Site {
  target: Target
  op: MockOp
  rp: RpLifecycle
  driver: Driver
  state: StateFolder
  secrets: Secrets
  steadiness: Steadiness
  signal: AbortSignal
  /** The CA that the RP must trust. */
  caFile?: string
  /** Requests from script that fail in valid logins too, and so say nothing of a case. */
  alwaysFailing: Set<string>
}

function rpOrigins({ target: { login, signedIn }, op }: Site): string[] {
  const pages = [login, signedIn].flatMap((config) =>
    typeof config === 'object' && config.url ? new URL(config.url).origin : [],
  )
  return [...originsOf(op.client), ...pages]
}

/** Behind one proxy, the RP and the OP may share an origin. */
export function isAtOp(site: Site, url: string): boolean {
  return [site.op.issuer, site.op.secureIssuer].some((issuer) => {
    const { origin } = new URL(issuer)
    return url.startsWith(`${rpOrigins(site).includes(origin) ? issuer.replace(/\/$/, '') : origin}/`)
  })
}

export const isAtRp = (site: Site, url: string): boolean =>
  !isAtOp(site, url) && rpOrigins(site).includes(URL.parse(url)?.origin ?? '')
