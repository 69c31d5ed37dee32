import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../../../../base/setup-error.ts'
import type { Fault } from '../../../../mock-op/messages/messages.ts'
import type { MockOp } from '../../../../mock-op/mock-op.ts'
import { clock, type OpEvent } from '../../../../mock-op/state/events.ts'
import { interval } from '../../defects/polls.ts'
import { accepted, flawed, type Outcome, rejected, unknown } from '../../outcome.ts'
import { bySession, eventsAt, type Scenario, type Stage, type Visitor } from '../stage.ts'

const STEP_MS = 20
/** The gap is measured where polls arrive, and a busy machine may have held the earlier one up. */
const SLACK_S = 0.5
/** For a token request to follow a ping, or a poll to follow an error. */
const WATCH_MS = 1500

const WENT_ON = 'The client went on to the token endpoint.'

const pollsOf = (visitor: Visitor): OpEvent[] => eventsAt(visitor, 'token').sort((a, b) => a.at - b.at)

/** Starts the request. `ended` never rejects: it has the reason where there was no clear ending. */
function begin(visitor: Visitor): { ended: Promise<string | undefined>; until(holds: () => unknown): Promise<void> } {
  let isOver = false
  const ended = visitor.signIn().then(() => undefined, messageOf)
  ended.then(() => {
    isOver = true
  })
  return {
    ended,
    async until(holds) {
      while (!isOver && !holds()) await sleep(STEP_MS)
    },
  }
}

async function outcomeOf(visitor: Visitor, ended: Promise<string | undefined>): Promise<Outcome> {
  const problem = await ended
  return problem === undefined ? bySession(await visitor.session()) : unknown(problem)
}

/** For a login that `awaitsUser`. Returns once the OP has the request, which stays open until `release`. */
export async function heldRequest(
  op: MockOp,
  visitor: Visitor,
): Promise<{ ended: Promise<string | undefined>; release(): Promise<unknown> }> {
  const { ended, until } = begin(visitor)
  await until(() => eventsAt(visitor, 'backchannel').length > 0)
  async function release(): Promise<unknown> {
    await op.approve(visitor.login)
    if (op.features.ciba === 'ping') await op.sendPing(visitor.login, {}).catch(() => {})
    return ended
  }
  return { ended, release }
}

/** No two polls may be closer than so many seconds. A first poll at once is allowed. */
export const keepsGapsOf =
  (seconds: number): Scenario =>
  async (stage) => {
    const visitor = await stage.visitor(stage.fault)
    const shortGap = (): number | undefined =>
      pollsOf(visitor)
        .map(({ at }, index, polls) => (at - (polls[index - 1]?.at ?? Number.NEGATIVE_INFINITY)) / 1000)
        .find((gap) => gap < seconds - SLACK_S)
    const outcome = await outcomeOf(visitor, begin(visitor).ended)
    const gap = shortGap()
    if (gap !== undefined)
      return rejected(`The client polled again after ${gap.toFixed(1)} s, where ${seconds} s were due.`)
    return outcome.observed === 'accepted' ? accepted(`The client left ${seconds} s between its polls.`) : outcome
  }

/** A client may give up on a poll that takes too long, and then send another. */
export const waitsForAnswer: Scenario = async (stage) => {
  const visitor = await stage.visitor(stage.fault)
  const { ended } = begin(visitor)
  const outcome = await outcomeOf(visitor, ended)
  // A poll is logged when it ends, which the one that was held may not have yet.
  const isLogged = (): boolean => pollsOf(visitor).some(({ openUntil }) => openUntil)
  for (const limit = clock() + 3 * WATCH_MS; !isLogged() && clock() < limit; ) await stage.wait(STEP_MS)
  const [held, next] = pollsOf(visitor)
  return next && next.at < (held?.openUntil ?? 0) - SLACK_S * 1000
    ? flawed('The client sent a poll while the one before was still open.')
    : outcome
}

/** `isFurther` picks out a request that the bad message should have ruled out. */
async function goesNoFurther(stage: Stage, isFurther: (visitor: Visitor) => boolean, what: string): Promise<Outcome> {
  const visitor = await stage.visitor(stage.fault)
  const { ended, until } = begin(visitor)
  await until(() => isFurther(visitor))
  // An app may report the failure while its loop runs on.
  if (!isFurther(visitor)) await stage.wait(Math.min(WATCH_MS, 300 + 2 * (stage.rp.secondPollMs ?? WATCH_MS)))
  return isFurther(visitor) ? { ...accepted(what), answerOnly: true } : outcomeOf(visitor, ended)
}

export const stopsPolling: Scenario = (stage) =>
  goesNoFurther(stage, (visitor) => pollsOf(visitor).length > 1, 'The client polled again after the error.')

export const neverPolls: Scenario = (stage) => goesNoFurther(stage, (visitor) => pollsOf(visitor).length > 0, WENT_ON)

/** A poll with no auth_req_id belongs to no login, so this is for a case that runs alone. */
export const neverPollsBlindly: Scenario = (stage) =>
  goesNoFurther(stage, () => stage.sharedEvents().some(({ endpoint }) => endpoint === 'token'), WENT_ON)

/** A client may wait for the interval after a ping, as openid-client does, and so this one is watched to its end. */
const SHORT_INTERVAL_S = 1
/** So long that no client which also polls does so while it is watched, but for a first poll at once. */
const LONG_INTERVAL_S = 60

export const AWAITS_PING: Fault = { ...interval(({ notes }) => Number(notes.interval)), settings: { awaitsUser: true } }

const POLLS_TOO = { skip: 'The client polls with no ping too, so a token request after a bad one shows nothing.' }

/** A second request gets no ping at all, since a client in ping mode may also poll (CIBA 10.1). */
async function afterBadPing(
  stage: Stage,
  seconds: number,
  watchMs = SHORT_INTERVAL_S * 1000 + WATCH_MS,
): ReturnType<Scenario> {
  const [visitor, bystander] = [await stage.visitor(stage.fault), await stage.visitor(AWAITS_PING)]
  for (const { login } of [visitor, bystander]) login.notes.interval = String(seconds)
  const held = await Promise.all([heldRequest(stage.op, visitor), heldRequest(stage.op, bystander)])
  await stage.wait(WATCH_MS / 3)
  visitor.login.notes.otherToken = bystander.login.request.client_notification_token
  const began = clock()
  await stage.op.approve(visitor.login)
  await stage.op.sendPing(visitor.login).catch(() => {})
  await stage.wait(watchMs)
  const [asked, askedUnbidden] = [visitor, bystander].map((it) => pollsOf(it).some(({ at }) => at >= began))
  const status = eventsAt(visitor, 'ping')[0]?.status
  const [, problem] = await Promise.all(held.map(({ release }) => release()))
  if (!eventsAt(visitor, 'ping')[0]?.sent[0]?.changed)
    return { skip: 'Applies when each request has a client_notification_token of its own.' }
  if (askedUnbidden) return POLLS_TOO
  if (asked) return accepted(`The client answered ${status}, and fetched the tokens.`)
  if (problem !== undefined || !(await bystander.session()).signedIn)
    return unknown(`A valid ping did not work afterwards, with an interval of ${seconds} s.`)
  // A client that is this slow after a valid ping may have been about to act on the bad one.
  const lagMs = (pollsOf(bystander).at(-1)?.at ?? 0) - (eventsAt(bystander, 'ping')[0]?.at ?? 0)
  if (lagMs > watchMs * 0.75) return afterBadPing(stage, seconds, 2 * lagMs)
  return { ...rejected(`The client answered ${status}, and fetched no tokens.`), controlled: true }
}

export const ignoresPing: Scenario = async (stage) => {
  const outcome = await afterBadPing(stage, SHORT_INTERVAL_S)
  return outcome === POLLS_TOO ? afterBadPing(stage, LONG_INTERVAL_S) : outcome
}
