import { driverOptions } from '../../site/open-site.ts'
import type { Calibration } from './calibration.ts'
import { routeOf } from './routes.ts'
import { isAtOp, type WebSite } from './site.ts'
import { withVisitor } from './visitor.ts'

function mayLookTheSame({ app, driver }: WebSite, { facts, check }: Calibration): boolean {
  const needsPage = [app.login, app.signedIn].some((config) => typeof config === 'function')
  const isLate = check.lingerMs + check.patienceMs > 0 || check.writesLate
  return driver.browser !== undefined && !needsPage && !isLate && !facts.redeemsInBrowser && check.url !== undefined
}

async function looksTheSame(site: WebSite, { check, validRoute }: Calibration): Promise<boolean> {
  const signsIn = await withVisitor(site, 'calibration/http', async (visitor) => {
    visitor.check = check
    await visitor.signIn()
    const route = routeOf(site, visitor.tab.hops)
    return (await visitor.read(check)).signedIn && route === validRoute
  })
  if (!signsIn) return false
  return withVisitor(site, 'calibration/http/fresh', async (visitor) => {
    const { signedIn, view } = await visitor.read(check)
    return !signedIn && (isAtOp(site, view.url) || check.signedOut.likenessOf(view) === 'telling')
  })
}

/**
 * The site with the http driver in the browser's place, where that meets the same app: a valid login goes through the
 * same pages, and the browser's own check tells it from a fresh visit.
 */
export async function sameSiteOverHttp(site: WebSite, calibration: Calibration): Promise<WebSite | undefined> {
  if (!mayLookTheSame(site, calibration)) return undefined
  const { httpDriver } = await import('../../drivers/http.ts')
  const overHttp = { ...site, driver: httpDriver(driverOptions(site.target, site.secrets)) }
  return (await looksTheSame(overHttp, calibration).catch(() => false)) ? overHttp : undefined
}
