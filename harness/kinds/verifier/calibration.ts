import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf, SetupError } from '../../../base/setup-error.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { Habits } from '../../../mock-op/wallet/response.ts'
import type { VerifierFacts } from '../../../suites/kit/verifier/stage.ts'
import { persistently } from '../../site/persistence.ts'
import { failedAt, NotTaken, whyNotTaken } from './diagnosis.ts'
import { isApi } from './keys.ts'
import { marksOf, showsPersona } from './outcome.ts'
import type { VerifierSite } from './site.ts'
import { type Visit, withVisit } from './visit.ts'

type Seen = Pick<VerifierFacts, 'request' | 'source' | 'answer' | 'offersQr' | 'showsClaims'>

/** Long enough for a page to have polled once, so that the wait for its next poll is measured. */
const SLOW_WALLET_MS = 400

/** No verifier can read it, so no outcome of it can be an acceptance. */
export const NONSENSE: Fault = {
  walletResponse: ({ params, enc }) => {
    const { vp_token, id_token } = params
    const spoiled = vp_token && Object.fromEntries(Object.keys(vp_token).map((id) => [id, ['nonsense']]))
    return {
      enc,
      params: { ...params, ...(spoiled ? { vp_token: spoiled } : {}), ...(id_token ? { id_token: 'nonsense' } : {}) },
    }
  },
}

export async function begin(site: VerifierSite, visit: Visit): Promise<void> {
  await visit.begin().catch((error) => {
    throw failedAt(site, visit.step, error)
  })
}

export async function send(site: VerifierSite, visit: Visit): Promise<void> {
  try {
    await visit.respond()
    await visit.comeBack()
  } catch (error) {
    throw failedAt(site, 'sending', error)
  }
}

/** Before the wallet has answered, and after others were accepted: a verifier with one result for all is caught too. */
async function checkOpen(site: VerifierSite, visit: Visit): Promise<void> {
  const first = await visit.look().catch((error) => {
    throw failedAt(site, 'watching', error)
  })
  if (first.isScripted) await sleep(SLOW_WALLET_MS)
  const sight = first.isScripted ? await visit.look() : first
  site.learned.holdsRequests = visit.hops.some(
    ({ status, at, navigation }) => !navigation && status === undefined && clock() - at > SLOW_WALLET_MS / 2,
  )
  const { isApproved, isRefused } = marksOf(site, sight)
  if (!isApproved && !(isRefused && 'outcome' in site.app)) return
  throw new SetupError(
    `A request that no wallet had answered already read as ${isApproved ? 'approved' : 'refused'}.\n"outcome.${isApproved ? 'approved' : 'refused'}" must be text that shows only afterwards, and for that request alone.\nSeen: ${sight.summary}.`,
  )
}

function validPresentation(site: VerifierSite, label: string, { isSlow = false } = {}): Promise<Seen> {
  return withVisit(site, site.op.openLogin(`calibration/${label}`), async (visit) => {
    await begin(site, visit)
    const offersQr = await visit.offersQr()
    if (isSlow) await checkOpen(site, visit)
    await send(site, visit)
    const { observed, detail } = await visit.outcome({ isPatient: true }).catch((error) => {
      throw failedAt(site, 'watching', error)
    })
    const { request, source, answer, sight, login } = visit
    if (observed !== 'accepted') throw new NotTaken(whyNotTaken(site, visit, detail), request)
    return { request, source, answer, offersQr, showsClaims: showsPersona(sight?.text ?? '', login.persona) }
  })
}

/** Tries the other form that the specs allow for what the verifier asks for, where it does not take the usual one. */
async function firstPresentation(site: VerifierSite, tries: number): Promise<Seen> {
  try {
    return await validPresentation(site, `first/${tries}`)
  } catch (error) {
    if (!(error instanceof NotTaken)) throw error
    const { asksForIdToken, choices } = error.request
    const others: Habits[] = [
      ...(choices.some(({ format }) => format === 'dc+sd-jwt') ? [{ omitsChain: true }] : []),
      ...(asksForIdToken ? [{ hasBareSubject: true }] : []),
    ]
    for (const habits of others) {
      site.learned.habits = habits
      const seen = await validPresentation(site, `other/${tries}`).catch(() => undefined)
      site.learned.habits = {}
      if (!seen) continue
      // An unsteady verifier may take the usual form too.
      const again = await validPresentation(site, `again/${tries}`).catch(() => undefined)
      if (again) site.steadiness.noteUnsteady('A valid presentation failed.')
      else site.learned.habits = habits
      return again ?? seen
    }
    throw error
  }
}

/** Returns the status with which response_uri answers it. */
function checkNonsense(site: VerifierSite): Promise<number | undefined> {
  return withVisit(site, site.op.openLogin('calibration/nonsense', NONSENSE), async (visit) => {
    await begin(site, visit)
    await send(site, visit)
    const { detail } = await visit.outcome({ mayStayOpen: true }).catch((error) => ({ detail: messageOf(error) }))
    if (!visit.sight || !marksOf(site, visit.sight).isApproved) return visit.answer?.status
    const advice =
      'outcome' in site.app
        ? '"outcome.approved" must be text that only an accepted presentation gets, and no part of a refusal such as "not verified".'
        : 'To refuse, "verify" must throw, or return null or false.'
    throw new SetupError(`A response with nonsense for a presentation read as approved.\n${advice}\nSeen: ${detail}`)
  })
}

/** Proves that accepted, open and refused requests can be told apart, and learns how the verifier works. */
export async function calibrate(
  site: VerifierSite,
  isHaip: boolean,
): Promise<{ facts: VerifierFacts; refusalStatus?: number }> {
  const { op, rp, app, learned } = site
  const readsSince = (time: number): boolean =>
    op.sharedLog.since(time).some(({ endpoint }) => endpoint === 'issuer-metadata')
  const first = await persistently(site, (tries) => firstPresentation(site, tries))
  const between = clock()
  const second = await persistently(site, (tries) => validPresentation(site, `second/${tries}`, { isSlow: true }))
  const readsMetadata = readsSince(between) ? 'every-time' : readsSince(0) ? 'once' : 'never'
  const refusalStatus = await checkNonsense(site)
  learned.redirectUri = second.answer?.redirectUri
  learned.showsClaims = first.showsClaims && second.showsClaims
  const facts: VerifierFacts = {
    ...second,
    showsClaims: learned.showsClaims,
    offersQr: first.offersQr || second.offersQr,
    isHaip,
    hasPages: 'request' in app && !isApi(app.request),
    readsMetadata,
    refusesRevoked: app.refusesRevoked ?? false,
    restartable: rp.restartable,
  }
  return { facts, refusalStatus }
}
