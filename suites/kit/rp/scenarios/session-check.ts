import { accepted, type Outcome, rejected, seemsAccepted, unknown } from '../../outcome.ts'
import { eventsAt, type Scenario, type Stage, type Visitor } from '../stage.ts'
import { isOutForGood, stillIn } from './logout.ts'
import { validLogin } from './request.ts'

const POLL_WAIT_MS = 15_000
const REACTION_WAIT_MS = 3000
const OTHER_FRAME_WAIT_MS = 500
const STEP_MS = 50

async function eventually(stage: Stage, limitMs: number, holds: () => boolean): Promise<boolean> {
  for (let waited = 0; !holds() && waited < limitMs; waited += STEP_MS) await stage.wait(STEP_MS)
  return holds()
}

const hasAnswered = (visitor: Visitor, status: string) => (): boolean =>
  eventsAt(visitor, 'session-check').some(({ params }) => params.status === status)

/** Nothing, once the page has polled. */
async function failsToPoll(stage: Stage, visitor: Visitor): Promise<Outcome | undefined> {
  if (await eventually(stage, POLL_WAIT_MS, hasAnswered(visitor, 'unchanged'))) return undefined
  return hasAnswered(visitor, 'error')()
    ? rejected("The RP's message to the check_session_iframe is not its client ID, a space and the session_state.")
    : unknown(
        `The signedIn page did not poll the check_session_iframe in ${POLL_WAIT_MS / 1000} s. It must be a page that does.`,
      )
}

export const noticesChange: Scenario = async (stage) => {
  const visitor = await validLogin(stage)
  return (await failsToPoll(stage, visitor)) ?? reactionToChange(stage, visitor)
}

/** An RP that believes the message logs the user out, or asks the OP again. */
export const ignoresOtherFrame: Scenario = async (stage) => {
  const visitor = await validLogin(stage)
  const problem = await failsToPoll(stage, visitor)
  if (problem) return unknown(problem.detail)
  const requests = eventsAt(visitor, 'authorization').length
  const hasAsked = (): boolean => eventsAt(visitor, 'authorization').length > requests
  visitor.login.fault = stage.fault
  if (!(await eventually(stage, POLL_WAIT_MS, hasAnswered(visitor, 'forged'))))
    return unknown('No other frame got to send its message.')
  await visitor.rest()
  if (await eventually(stage, OTHER_FRAME_WAIT_MS, hasAsked))
    return seemsAccepted('The RP went on to ask the OP about the session.')
  visitor.login.fault = {}
  if (await isOutForGood(visitor)) return accepted('The RP ended the session.')
  return (await reactionToChange(stage, visitor)).observed === 'accepted'
    ? rejected("The RP kept the session, and then ended it on the word of the OP's own frame.")
    : unknown("The RP keeps the session on the word of the OP's own frame too.")
}

async function reactionToChange(stage: Stage, visitor: Visitor): Promise<Outcome> {
  visitor.login.hasEnded = true
  if (!(await eventually(stage, POLL_WAIT_MS, hasAnswered(visitor, 'changed'))))
    return rejected(`The RP did not poll again in ${POLL_WAIT_MS / 1000} s.`)
  // The page is left alone meanwhile: reloading it would cut its reaction short.
  await visitor.rest()
  if (await stillIn(visitor)) await stage.wait(REACTION_WAIT_MS)
  return (await stillIn(visitor))
    ? rejected('The OP answered "changed", and the user is still signed in.')
    : seemsAccepted('The OP answered "changed", and the session is gone.')
}
