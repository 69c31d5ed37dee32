import type { Step } from '../keys.ts'
import { showsAny, tracesOf } from '../session/session-check.ts'
import { isAtRp, type WebSite } from '../site.ts'
import { withVisitor } from '../visitor.ts'
import { stepsToFill } from './forms.ts'

const MAX_FORMS = 3

/** The steps for the form on which a login ends, or `done` when the user is signed in without it. */
function nextForm(site: WebSite, label: string, signedInUrl?: string): Promise<Step[] | 'done' | undefined> {
  return withVisitor(site, label, async (visitor) => {
    const { tab, login } = visitor
    await visitor.signIn()
    const landing = await tab.view()
    if (login.subjects.size === 0 || !isAtRp(site, landing.url)) return undefined
    const steps = stepsToFill(await tab.html())
    if (!steps) return 'done'
    // A signed-in page may have a form of its own, and a sign-up form may greet the user by name.
    login.stopAdmitting()
    await visitor.open(signedInUrl ?? new URL('/', landing.url).href)
    const view = await tab.view()
    const isSameForm = JSON.stringify(stepsToFill(await tab.html())) === JSON.stringify(steps)
    const wasSentBack = isSameForm && new URL(view.url).pathname !== new URL(signedInUrl ?? '/', landing.url).pathname
    return showsAny(view, tracesOf([login])) && !wasSentBack ? 'done' : steps
  }).catch(() => void site.signal.throwIfAborted())
}

/** Adds to `steps`, which the site's logins take, until a login gets past every form. */
export async function findSteps(site: WebSite, steps: Step[], signedInUrl?: string): Promise<void> {
  for (let forms = 0; forms <= MAX_FORMS; forms++) {
    const next = await nextForm(site, `init/form/${forms}`, signedInUrl)
    if (next === 'done') return
    if (!next || steps.some(({ click }) => click !== undefined && click === next.at(-1)?.click)) break
    steps.push(...next)
  }
  // They lead nowhere. Calibration then stops at the first form, and says so.
  steps.length = 0
}
