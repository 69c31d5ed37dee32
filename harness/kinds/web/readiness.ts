import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf } from '../../../base/setup-error.ts'
import { type HttpResponse, sendRequest } from '../../../mock-op/http/http-request.ts'
import { clock } from '../../../mock-op/state/events.ts'
import { isGatewayError } from '../../../suites/kit/outcome.ts'
import type { Site } from '../../site/site.ts'

const POLL_MS = 50
const PLACEHOLDER = /\b(starting|booting|compiling|warming|initiali[sz]ing)\b/i
const MAX_PLACEHOLDER_LENGTH = 2000

export interface LoginPageState {
  url: string
  status?: number
  /** It answers as an API does to a call with no token. */
  asksForToken: boolean
  /** Present when it never came to work. */
  waitedMs?: number
}

/** `closed`: nothing listens there, or behind it. `unknown`: the browser may fare better, as with a host that only it resolves. */
const ask = ({ target }: Site, url: string): Promise<HttpResponse | 'closed' | 'unknown'> =>
  sendRequest({ url, headers: { accept: 'text/html,*/*' }, timeoutMs: target.timeoutsMs.page }).catch((error) =>
    ['ECONNREFUSED', 'ECONNRESET'].includes(codeOf(error) ?? '') ? 'closed' : 'unknown',
  )

const isPlaceholder = ({ status, body }: HttpResponse): boolean =>
  status === 200 && body.length < MAX_PLACEHOLDER_LENGTH && PLACEHOLDER.test(body) && !/<(a|button|form)\b/i.test(body)

/** How long an answer may be that of an app which is starting. A wrong URL gets a 404 too, and should be told soon. */
async function patienceFor(site: Site, url: string, answer: HttpResponse | 'closed', since: number): Promise<number> {
  const { start, page } = site.target.timeoutsMs
  if (answer === 'closed' || isGatewayError(answer.status) || isPlaceholder(answer)) return start
  // An error that follows a request to the OP is the login's own, as when a case has changed discovery.
  if (answer.status >= 500) return site.op.sharedLog.since(since).length > 0 ? 0 : Math.min(start, page)
  if (answer.status !== 404) return 0
  const root = await ask(site, new URL('/', url).href)
  return typeof root === 'object' && root.status < 400 ? Math.min(start, page) : start
}

async function awaitPage(site: Site, url: string, limitMs: number): Promise<LoginPageState & { wasLate: boolean }> {
  for (let [began, wasLate] = [clock(), false]; ; wasLate = true) {
    const answer = await ask(site, url)
    const patienceMs = answer === 'unknown' ? 0 : Math.min(await patienceFor(site, url, answer, began), limitMs)
    const waitedMs = clock() - began
    if (waitedMs < patienceMs && !site.rp.crash) {
      await sleep(POLL_MS, undefined, { signal: site.signal })
      continue
    }
    const { status, headers = {} } = typeof answer === 'object' ? answer : {}
    const isChallenge = /^(bearer|dpop)\b/i.test(headers['www-authenticate'] ?? '')
    const asksForToken = isChallenge || (status === 401 && /json/.test(headers['content-type'] ?? ''))
    return { url, status, asksForToken, wasLate, waitedMs: patienceMs > 0 ? waitedMs : undefined }
  }
}

/** A port may answer long before the app does. One that was late is waited for after each restart too. */
export async function awaitLoginPage(site: Site, url: string): Promise<LoginPageState> {
  const began = clock()
  const { wasLate, ...state } = await awaitPage(site, url, Number.POSITIVE_INFINITY)
  const limitMs = 3 * (clock() - began) + 1000
  if (wasLate && !state.waitedMs) site.rp.afterStart = () => awaitPage(site, url, limitMs)
  return state
}
