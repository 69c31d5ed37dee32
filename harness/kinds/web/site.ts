import { originsOf } from '../../../mock-op/http/outbound.ts'
import { isRedirectOrigin } from '../../../mock-op/messages/redirect-uris.ts'
import { opUrl } from '../../../mock-op/provider/urls.ts'
import { placeOf } from '../../drivers/driver.ts'
import type { Site } from '../../site/site.ts'
import type { ActionConfig, LoginConfig, SignedInConfig } from './keys.ts'
import { withIssuer } from './login-start.ts'
import { awaitLoginPage, type LoginPageState } from './readiness.ts'

/** How to work a web app. */
export interface WebApp {
  login: LoginConfig
  secondLogin?: ActionConfig
  signedIn?: SignedInConfig
  refresh?: ActionConfig
  logout?: ActionConfig
  /** False for the stand-in around a library or a native app, whose pages and cookies are the harness's own. */
  hasPages: boolean
  isOneShot?: boolean
  whyOneAtATime?: string
  /** For a diagnosis: how a login is started, where that is not by `login`. */
  startAdvice?: string
}

export interface WebSite extends Site {
  app: WebApp
  /** Requests from script that fail in valid logins too, and so say nothing of a case. */
  alwaysFailing: Set<string>
  loginPage?: LoginPageState
}

/** Once the app's login page works, or has been waited for long enough. */
export async function webSite(site: Site, app: WebApp): Promise<WebSite> {
  const { login, hasPages } = app
  const loginPage =
    hasPages && typeof login === 'object'
      ? await awaitLoginPage(site, withIssuer(login.url, site.op.issuer))
      : undefined
  return { ...site, app, loginPage, alwaysFailing: new Set() }
}

function rpOrigins({ app: { login, signedIn }, op }: WebSite): string[] {
  const pages = [login, signedIn].flatMap((config) =>
    typeof config === 'object' && config.url ? new URL(config.url).origin : [],
  )
  return [...originsOf(op.client), ...pages]
}

/** Behind one proxy, the RP and the OP may share an origin. */
export function isAtOp(site: WebSite, url: string): boolean {
  return [site.op.issuer, site.op.secureIssuer].some((issuer) => {
    const { origin } = new URL(issuer)
    if (!rpOrigins(site).includes(origin)) return url.startsWith(`${origin}/`)
    const pages = [site.op.urlOf('authorization'), site.op.urlOf('endSession')]
    return url.startsWith(opUrl(issuer, '/')) || pages.includes(placeOf(url))
  })
}

const isRpOrigin = (site: WebSite, origin: string): boolean =>
  rpOrigins(site).includes(origin) || isRedirectOrigin(site.op.client, origin)

export const isAtRp = (site: WebSite, url: string): boolean =>
  !isAtOp(site, url) && isRpOrigin(site, URL.parse(url)?.origin ?? '')
