import { setTimeout as sleep } from 'node:timers/promises'
import { SetupError } from '../../../base/setup-error.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { PageView } from '../../drivers/driver.ts'
import type { Command } from '../../process/command.ts'
import { logTail } from '../../site/connection-problems.ts'
import { TryOtherKeys } from '../init.ts'
import { FAILURES } from '../web/session/error-pages.ts'
import { learnText, type Sample, showsAny, tracesOf } from '../web/session/session-check.ts'
import type { WebSite } from '../web/site.ts'
import { withVisitor } from '../web/visitor.ts'
import type { NativeApp } from './native-app.ts'

const POLL_MS = 20
const MORE_TRIES = 3

interface Watched extends Sample {
  hasExited: boolean
  exitedCleanly: boolean
  gotTokens: boolean
  reachedOp: boolean
  redirectUri?: string
  /** From the callback until its last sign of life. */
  ms: number
}

const asPage = (text: string): PageView => ({ url: '', status: 0, text, scripted: false })

/** Lets a login run until the app exits, or has said its piece and gone quiet. */
function watch(site: WebSite, app: NativeApp, label: string, fault: Fault = {}): Promise<Watched> {
  return withVisitor(site, `native/${label}`, async (visitor) => {
    const { login, tab } = visitor
    login.fault = fault
    // Calibration meets the same failure, and explains it.
    await visitor.signIn().catch(() => site.signal.throwIfAborted())
    const began = login.log.since().findLast(({ endpoint }) => endpoint === 'authorization')?.at ?? clock()
    const people = tracesOf([login])
    for (; ; await sleep(POLL_MS, undefined, { signal: site.signal })) {
      const { output, ending, quietMs, hasRedeemed, hasSpokenSince } = await app.loginIn(tab).progress()
      const view = asPage(output)
      const isDone = quietMs > app.habits.quietMs && (!hasRedeemed || hasSpokenSince)
      if (!ending && !isDone && clock() - began < site.target.timeoutsMs.page) continue
      return {
        view,
        people,
        hasExited: ending !== undefined,
        exitedCleanly: ending?.code === 0,
        gotTokens: login.subjects.size > 0,
        reachedOp: login.request.client_id !== undefined,
        redirectUri: login.request.redirect_uri,
        ms: clock() - began - (ending ? 0 : quietMs),
      }
    }
  })
}

function keepsSession({ env, ...command }: Command): SetupError {
  const message =
    'The app did not log in a second time, so it has kept its session.\n' +
    'Have it keep that in the folder that OIDC_LOGIN_DIR names, which is new for each login, as by "start.env.HOME".'
  // biome-ignore lint/suspicious/noTemplateCurlyInString: a variable of the config
  const start = { ...command, env: { ...env, HOME: '${OIDC_LOGIN_DIR}' } }
  return env?.HOME ? new SetupError(message) : new TryOtherKeys(message, { start })
}

const hasWorked = ({ gotTokens, hasExited, exitedCleanly }: Watched): boolean =>
  gotTokens && (!hasExited || exitedCleanly)

/** Learns from valid and failed logins whether the exit code tells them apart, or else which words do. */
async function learnHabits(site: WebSite, app: NativeApp, command: Command): Promise<boolean> {
  const { habits, pages } = app
  const first = await watch(site, app, 'first')
  if (!hasWorked(first)) return false
  const second = await watch(site, app, 'second')
  if (!second.reachedOp && second.exitedCleanly) throw keepsSession(command)
  if (!hasWorked(second)) return false
  if (first.redirectUri === second.redirectUri) pages.whyOneAtATime = 'The app listens on one fixed port'
  habits.staysUp = !first.hasExited
  habits.quietMs = Math.max(habits.quietMs, 3 * Math.max(first.ms, second.ms))
  const failures: Watched[] = []
  for (const [name, fault] of Object.entries(FAILURES)) {
    const failure = await watch(site, app, name, fault)
    const isTaken = (failure.exitedCleanly || !failure.hasExited) && showsAny(failure.view, failure.people)
    if (!isTaken) failures.push(failure)
  }
  habits.failsCleanly = failures.some(({ exitedCleanly }) => exitedCleanly)
  const exitTells = !habits.staysUp && failures.some(({ exitedCleanly }) => !exitedCleanly)
  if (habits.text !== undefined || (exitTells && !habits.failsCleanly)) return true
  habits.text = learnText([first, second], asPage(failures.map(({ view }) => view.text).join('\n')))
  if (habits.text !== undefined || exitTells) return true
  throw new SetupError(
    `Nothing tells a valid login of the app from a failed one: it ${habits.staysUp ? 'goes on running' : 'exits 0'} after both, and prints no words of its own.\n` +
      `Have it print something once a user is signed in, and name that in "signedIn.text".${logTail(site.rp.log.tail())}`,
  )
}

/** Where a valid login fails, `calibrate` says why. If it gets through, the failure was by chance. */
export async function withHabits<T>(
  site: WebSite,
  app: NativeApp,
  command: Command,
  calibrate: () => Promise<T>,
): Promise<T> {
  let isLearned = await learnHabits(site, app, command)
  const calibrated = await calibrate()
  if (!isLearned) site.steadiness.noteUnsteady('A valid login failed, and worked the next time.')
  for (let tries = 0; !isLearned && tries < MORE_TRIES; tries++) isLearned = await learnHabits(site, app, command)
  if (isLearned) return calibrated
  throw new SetupError(
    `No two valid logins in a row ended well, so the app's outcome cannot be read.${logTail(site.rp.log.tail())}`,
  )
}
