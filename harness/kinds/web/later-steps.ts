import { setTimeout as sleep } from 'node:timers/promises'
import type { Login } from '../../../mock-op/state/login.ts'
import type { PageView, Tab } from '../../drivers/driver.ts'
import { PLACEHOLDER, type Step } from './keys.ts'
import { isAtOp, type WebSite } from './site.ts'

const POLL_MS = 25

/** A page after the callback that has an element of `login.then`. */
export interface Form {
  view: PageView
  /** The first such element. */
  selector: string
  /** How long it took to show after the page was at rest. */
  lagMs: number
}

export const stepsOf = ({ app: { login } }: WebSite): Step[] => (typeof login === 'object' && login.then) || []

const selectorOf = ({ click, fill = '' }: Step): string => click ?? fill

export async function formIn(site: WebSite, tab: Tab, patienceMs: number): Promise<Form | undefined> {
  for (const began = Date.now(); ; await sleep(POLL_MS)) {
    const view = await tab.view()
    if (isAtOp(site, view.url)) return undefined
    const lagMs = Date.now() - began
    for (const selector of stepsOf(site).map(selectorOf))
      if (await tab.has(selector, { visible: true })) return { view, selector, lagMs }
    if (!view.scripted || !site.driver.browser || lagMs >= patienceMs) return undefined
  }
}

export async function takeSteps(site: WebSite, tab: Tab, { persona }: Login): Promise<void> {
  const claims: Record<string, unknown> = { ...persona }
  for (const step of stepsOf(site)) {
    const selector = selectorOf(step)
    if (!(await tab.has(selector, { visible: true }))) continue
    if (step.value === undefined) await tab.click(selector)
    else
      await tab.fill(
        selector,
        step.value.replace(PLACEHOLDER, (_, name) => String(claims[name])),
      )
  }
}
