import { setTimeout as sleep } from 'node:timers/promises'
import { clock, type OpEvent } from '../../../mock-op/state/events.ts'
import type { Action } from '../../../suites/kit/rp/stage.ts'
import { hasPolledSinceLogout, type Rehearsal } from '../../../suites/oidf/conditions.ts'
import type { Calibration } from './calibration.ts'
import type { WebSite } from './site.ts'
import { withVisitor } from './visitor.ts'

const TRIES = 3
const POLL_WAIT_MS = 5000
const STEP_MS = 50

function eventsAfter(
  site: WebSite,
  { check }: Calibration,
  action: Action,
  label: string,
): Promise<OpEvent[] | undefined> {
  return withVisitor(site, label, async (visitor) => {
    visitor.check = check
    await visitor.signIn()
    if (!(await visitor.session()).signedIn) return undefined
    const began = clock()
    await visitor.perform(action)
    // The page from before a logout polls on until the next has loaded, which is after the OP has had the request.
    const isOfEarlierPage = ({ endpoint, at }: OpEvent): boolean =>
      endpoint === 'session-check' && visitor.tab.hops.some((hop) => hop.navigation && hop.at > at)
    const events = (): OpEvent[] => visitor.login.log.since(began).filter((event) => !isOfEarlierPage(event))
    const mayPoll = action === 'logout' && site.op.features.sessionManagement && site.driver.browser
    while (mayPoll && !hasPolledSinceLogout(events()) && clock() < began + POLL_WAIT_MS) await sleep(STEP_MS)
    return events()
  }).catch(() => undefined)
}

/** Has a signed-in user take each of these actions that the config has, with nothing wrong. */
export async function rehearse(site: WebSite, calibration: Calibration, actions: Action[]): Promise<Rehearsal> {
  const after: Rehearsal['after'] = {}
  for (const action of actions.filter((name) => site.app[name]))
    for (let tries = 0; tries < TRIES && !after[action]; tries++)
      after[action] = await eventsAfter(site, calibration, action, `rehearsal/${action}/${tries}`)
  return { rp: calibration.facts, after }
}
