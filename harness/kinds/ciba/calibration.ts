import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf, SetupError } from '../../../base/setup-error.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import { clock } from '../../../mock-op/state/events.ts'
import { failsWith } from '../../../suites/kit/defects/polls.ts'
import { heldRequest } from '../../../suites/kit/rp/scenarios/ciba.ts'
import type { RpFacts } from '../../../suites/kit/rp/stage.ts'
import { clientFacts } from '../../site/client-facts.ts'
import { persistently } from '../../site/persistence.ts'
import { diagnose } from './diagnosis.ts'
import { type CibaSite, type Requester, withRequester } from './requester.ts'

/** CIBA wants whole seconds. A client that takes a fraction is spared a second in each of some hundred requests. */
const SHORT_INTERVAL_S = 0.02
const PENDING_MS = 400

/** Returns what went wrong, or nothing. */
export async function problemOf(
  requester: Requester,
  ended: Promise<unknown> = requester.signIn(),
): Promise<string | undefined> {
  await ended
  const { signedIn, summary } = await requester.session()
  return signedIn ? undefined : summary
}

function validRequest(site: CibaSite, label: string): Promise<RpFacts> {
  return persistently(site, (tries) =>
    withRequester(site, site.op.openLogin(`calibration/${label}/${tries}`), async (requester) => {
      const { login } = requester
      const began = clock()
      const problem = await problemOf(requester).catch(messageOf)
      site.signal.throwIfAborted()
      const facts = clientFacts(site, login.log.since(), began)
      if (problem || !facts.clientAuth)
        throw new SetupError(
          diagnose(site, login, began, problem ?? 'It read as approved before the app had any tokens.'),
        )
      const namesSub = login.request.login_hint?.includes(login.persona.sub)
      return {
        ...facts,
        namesSub,
        request: login.request,
        hasPages: false,
        isCrossSite: false,
        runsScript: false,
        actions: [],
      }
    }),
  )
}

/** A request that is still open must read as neither approved nor refused, or a refusal could be one that is slow. */
async function checkPending(site: CibaSite): Promise<void> {
  const { op } = site
  await withRequester(
    site,
    op.openLogin('calibration/pending', { settings: { awaitsUser: true } }),
    async (requester) => {
      const held = await heldRequest(op, requester)
      const isEarly = await Promise.race([held.ended.then(() => true), sleep(PENDING_MS, false)])
      await held.release()
      if (!isEarly) return
      const seen = await requester.session().then(({ summary }) => summary, messageOf)
      throw new SetupError(
        `A request whose user had not answered already read as over.\nThe app must wait for the user, and neither "outcome.approved" nor "outcome.refused" may show until then.\nSeen: ${seen}`,
      )
    },
  )
}

async function checkFailed(site: CibaSite): Promise<void> {
  const fault: Fault = failsWith('invalid_grant')
  await withRequester(site, site.op.openLogin('calibration/failed', fault), async (requester) => {
    if ((await problemOf(requester).catch(messageOf)) !== undefined) return
    throw new SetupError(
      `A request that ended in an error read as approved.\n"outcome.approved" must be text that only a successful request gets, and a function must throw. If that is so, the app takes an error for a yes.\nSeen: ${(await requester.session()).summary}`,
    )
  })
}

async function takesShortInterval(site: CibaSite): Promise<boolean> {
  site.op.setPollInterval(SHORT_INTERVAL_S)
  // With a poll that is pending, so that a client which polls at once has had to read the interval.
  // A ping says that the user has answered, so in that mode none is.
  const pendingPolls = site.op.features.ciba === 'poll' ? 1 : 0
  const login = site.op.openLogin('calibration/short', { settings: { pendingPolls } })
  const ended = withRequester(site, login, (requester) => problemOf(requester).catch(messageOf))
  const isTaken = (await Promise.race([ended, sleep(900, 'too slow')])) === undefined
  if (!isTaken) site.op.setPollInterval(1)
  await ended
  return isTaken
}

/** Proves that approved, pending and failed requests can be told apart, and learns how the client works. */
export async function calibrate(site: CibaSite): Promise<{ facts: RpFacts; isHurried: boolean }> {
  await validRequest(site, 'first')
  const began = clock()
  const isHurried = await takesShortInterval(site)
  const secondPollMs = isHurried && site.op.features.ciba === 'poll' ? clock() - began : undefined
  const facts = { ...(await validRequest(site, 'second')), secondPollMs }
  await checkPending(site)
  await checkFailed(site)
  return { facts, isHurried }
}
