import { setTimeout as sleep } from 'node:timers/promises'
import { SetupError } from '../../../../base/setup-error.ts'
import type { PageView } from '../../../drivers/driver.ts'
import type { WebSite } from '../site.ts'
import type { WebVisitor } from '../visitor.ts'
import { describePage, isOutOfOrder, type Sample, type SignedInCheck, signedInCheck } from './session-check.ts'
import { PLAIN_WAIT_MS } from './session-reader.ts'
import { isSamePage, SignedOutPages } from './signed-out.ts'

const MAX_VISITS = 8
const THROTTLE_PAUSE_MS = 500

/** What the valid logins of calibration showed. */
interface Known extends Pick<SignedInCheck, 'url' | 'patienceMs'> {
  samples: [Sample, Sample]
  onTheWay: PageView[]
}

async function freshPage({ app, driver }: WebSite, visitor: WebVisitor, known: Known): Promise<PageView> {
  const { url, patienceMs, samples, onTheWay } = known
  const [first, second] = samples
  const config = app.signedIn ?? {}
  visitor.login.stopAdmitting()
  if (!url && typeof config !== 'function') await visitor.open(new URL('/', second.view.url).href)
  const isSignedIn: SignedInCheck['isSignedIn'] = (tab, view, people) =>
    signedInCheck(config, samples, view)(tab, view, people)
  const atOnce = await visitor.read({ url, patienceMs, isSignedIn })
  const likeness = new SignedOutPages([atOnce.view, atOnce.view], [first.view, second.view], onTheWay).likenessOf(
    atOnce.view,
  )
  const mayBeHalfDrawn = !atOnce.signedIn && likeness === 'plain' && driver.browser
  const { signedIn, view } = mayBeHalfDrawn ? await visitor.read({ patienceMs: PLAIN_WAIT_MS, isSignedIn }) : atOnce
  if (!signedIn) return view
  throw new SetupError(
    `The RP always reads as signed in, even in a browser that never logged in.\nSeen: ${describePage(view)}.\n` +
      'Set "signedIn" to a text, selector or status that only a signed-in user gets.',
  )
}

/** Two sightings of what a browser that never logged in gets. One could be an error that came by chance. */
export async function freshPagesOf(site: WebSite, visitor: WebVisitor, known: Known): Promise<[PageView, PageView]> {
  const views: PageView[] = []
  for (let visits = 1; ; visits++) {
    const view = await freshPage(site, visitor, known)
    if (isOutOfOrder(view)) await sleep(THROTTLE_PAUSE_MS, undefined, { signal: site.signal })
    else views.push(view)
    const [one, other, third] = views.filter((seen) => isSamePage(seen, view))
    if (one && other && (view.status < 500 || third)) return [one, other]
    if (visits < MAX_VISITS) continue
    throw new SetupError(
      `A browser that never logged in gets no steady page, so being signed out cannot be seen.\nSeen: ${describePage(view)}.\n` +
        'Set "signedIn.url" to a page that is the same for every signed-out user.',
    )
  }
}
