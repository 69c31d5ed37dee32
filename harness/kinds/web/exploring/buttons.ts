import { setTimeout as sleep } from 'node:timers/promises'
import type { HTMLElement } from 'node-html-parser'
import { placeOf } from '../../../drivers/driver.ts'
import { likelySetting } from '../../../site/missing-paths.ts'
import type { WebSite } from '../site.ts'
import { type WebVisitor, withVisitor } from '../visitor.ts'
import { CLICKABLE, labelOf, parsePage, selectorFor } from './controls.ts'

const MAX_CLICKS = 3
const MAX_TRIES = 12
const POLL_MS = 50
/** How long a click that has changed nothing on a page with script may still start a login. */
const CLICK_WAIT_MS = 3000

/** The likeliest first. */
const HINTS = [
  /oidc|open.?id|\bsso\b|single sign|keycloak|auth0|entra|okta|cognito/i,
  /oauth/i,
  /(sign|log).?(in|on)\b/i,
  /continue/i,
]
/** Its login would lead away from the mock, unless the mock looks like it. */
const OTHER_PROVIDERS = /github|gitlab|facebook|apple|twitter|linkedin|discord|google|microsoft|passkey/i
/** The page's markup has none of the buttons in its frames. */
const IN_FRAMES = ['text=Sign in', 'text=Log in', 'text=Login']

function rankOf(element: HTMLElement, pageUrl: string, { target }: WebSite): number {
  const href = element.getAttribute('href') ?? element.closest('form')?.getAttribute('action') ?? ''
  const leadsTo = URL.parse(href, pageUrl)
  const words = `${labelOf(element)} ${placeOf(href)}`
  const [other = ''] = OTHER_PROVIDERS.exec(words) ?? []
  const isOurs = other.toLowerCase() === (target.provider === 'entra' ? 'microsoft' : target.provider)
  const origins = [pageUrl, target.issuer].map((url) => new URL(url).origin)
  const isAway = leadsTo?.protocol.startsWith('http') && !origins.includes(leadsTo.origin)
  const asksForPassword = element.tagName !== 'A' && element.closest('form')?.querySelector('input[type=password]')
  if ((other && !isOurs) || isAway || asksForPassword || /(sign|log).?(out|up)|password/i.test(words)) return -1
  return isOurs ? 0 : HINTS.findIndex((hint) => hint.test(words))
}

async function buttonsOn(site: WebSite, { tab }: WebVisitor): Promise<string[]> {
  const { url } = await tab.view()
  const page = parsePage(await tab.html())
  const ranked = page
    .querySelectorAll(CLICKABLE)
    .map((element) => ({ element, rank: rankOf(element, url, site) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .flatMap(({ element }) => selectorFor(element, page) ?? [])
  const selectors = [...new Set(ranked.length === 0 && page.querySelector('iframe') ? IN_FRAMES : ranked)]
  const shown = await Promise.all(selectors.map((selector) => tab.has(selector, { visible: true })))
  return selectors.filter((_, index) => shown[index])
}

/** Opens the page and clicks. Returns the buttons that could come next, or nothing once the OP has been reached. */
async function follow(
  site: WebSite,
  visitor: WebVisitor,
  url: string,
  clicks: string[],
): Promise<string[] | undefined> {
  const { op, driver, target } = site
  const hasArrived = (): boolean =>
    visitor.login.log.since().some(({ params }) => params.client_id && params.prompt !== 'none') ||
    likelySetting(op.issuer, op.sharedLog.since()) !== undefined
  await visitor.open(url)
  for (const selector of clicks) await visitor.tab.click(selector)
  // A page that draws itself over a WebSocket has no button at first.
  const deadline = Date.now() + (clicks.length === 0 ? target.timeoutsMs.page : CLICK_WAIT_MS)
  for (; !hasArrived(); await sleep(POLL_MS)) {
    const buttons = (await buttonsOn(site, visitor)).filter((selector) => selector !== clicks.at(-1))
    const mayChange = driver.browser && (await visitor.tab.view()).scripted && Date.now() < deadline
    if (buttons.length > 0 || !mayChange) return hasArrived() ? undefined : buttons
  }
  return undefined
}

/** The clicks that lead from the page to the OP, the shortest way first. Nothing when none was found. */
export async function findClicks(site: WebSite, url: string): Promise<string[] | undefined> {
  const chains: string[][] = [[]]
  for (const clicks of chains.values()) {
    if (chains.indexOf(clicks) >= MAX_TRIES) break
    const next = await withVisitor(site, 'init', (visitor) => follow(site, visitor, url, clicks)).catch(() => {
      site.signal.throwIfAborted()
      return []
    })
    if (!next) return clicks
    if (clicks.length < MAX_CLICKS) chains.push(...next.map((selector) => [...clicks, selector]))
  }
  return undefined
}
