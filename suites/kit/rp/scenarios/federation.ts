import type { Fault } from '../../../../mock-op/messages/messages.ts'
import { clock, type OpEvent } from '../../../../mock-op/state/events.ts'
import { accepted, flawed, type Observation, type Outcome, rejected } from '../../outcome.ts'
import { bySession, eventsAt, type Scenario, type Stage, type Visitor } from '../stage.ts'

const NOT_STARTED = rejected('The RP did not start.')

interface Placed {
  visitor: Visitor
  entityId: string
}

/**
 * A visitor whose OP has the fault's statements. An RP that can be sent to any OP gets a new one. Any other is restarted,
 * as is each RP when the anchor's own statement changes. Nothing when it does not come up.
 */
async function placed(stage: Stage, fault = stage.fault): Promise<Placed | undefined> {
  const isMain = !stage.rp.takesIssuer || fault.anchorConfiguration !== undefined
  if (isMain) stage.share({})
  const visitor = await stage.visitor(fault)
  const entityId = stage.op.branches.open(visitor.login, { isMain })
  return !isMain || (await stage.restart()) ? { visitor, entityId } : undefined
}

/** What the RP has asked of the OP itself, beyond its statement. A pushed request has no cookie, and so no login. */
function requestsTo(stage: Stage, { visitor, entityId }: Placed, since: number): OpEvent[] {
  const pushed = stage
    .sharedEvents()
    .filter(({ endpoint, url, at }) => endpoint === 'par' && at >= since && url.startsWith(entityId))
  return [...pushed, ...eventsAt(visitor, 'authorization')]
}

async function attempt(stage: Stage, at: Placed, { mayRegister = false } = {}): Promise<Outcome> {
  const { visitor, entityId } = at
  const began = clock()
  await visitor.signInAt(entityId)
  await visitor.rest()
  if (requestsTo(stage, at, began).length > 0) return accepted('The RP sent its authorization request to the OP.')
  return !mayRegister && eventsAt(visitor, 'explicit-registration').length > 0
    ? accepted('The RP went on to register at the OP.')
    : rejected('The RP sent no authorization request to the OP.')
}

async function takesChain(stage: Stage, fault: Fault): Promise<boolean> {
  const at = await placed(stage, fault)
  return at !== undefined && (await attempt(stage, at)).observed === 'accepted'
}

/** Any request to an OP that it cannot trust is too much (Federation 12.1 and 12.2.1), whatever comes of it. */
export const staysAway: Scenario = async (stage) => {
  const { registrationResponse, intermediateStatement, settings } = stage.fault
  const at = await placed(stage)
  if (!at) return NOT_STARTED
  const outcome = await attempt(stage, at, { mayRegister: registrationResponse !== undefined })
  const sent = at.visitor.login.log.since().flatMap((event) => event.sent)
  const stoppedShort = intermediateStatement && !sent.some(({ name }) => name === 'intermediateStatement')
  return outcome.observed === 'rejected' && stoppedShort && !(await takesChain(stage, { settings }))
    ? { skip: 'Applies when the RP can go through an intermediate, as federation/valid/intermediate asks.' }
    : outcome
}

/** `flaw` says what is wrong with the authorization request, if anything is. */
export const logsInThroughChain =
  (flaw?: (request: OpEvent) => string | undefined): Scenario =>
  async (stage) => {
    const at = await placed(stage)
    if (!at) return NOT_STARTED
    await at.visitor.signInAt(at.entityId)
    const [request] = eventsAt(at.visitor, 'authorization')
    const wrong = request && flaw?.(request)
    return wrong ? flawed(wrong) : bySession(await at.visitor.session())
  }

/** Long enough for one login. */
export const SHORT_LIFE_S = 3
const PAST_EXPIRY_S = 2
const LEEWAY_S = 300

async function tryAgain(stage: Stage, { entityId }: Placed): Promise<Outcome> {
  return attempt(stage, { visitor: await stage.visitor(), entityId })
}

/** Whether it takes a statement that it is served only now, and that is as long expired as the cached one was. */
const hasLeeway = (stage: Stage, seconds: number): Promise<boolean> =>
  takesChain(stage, {
    opStatement: (draft, { now }) => ({ ...draft, claims: { ...draft.claims, iat: now - 3600, exp: now - seconds } }),
  })

/** The fault gives the statement about the OP a short life, and ends it once the login has the note `withdrawn`. */
export const dropsWithdrawnOp: Scenario = async (stage): Promise<Observation> => {
  const at = await placed(stage)
  if (!at || (await attempt(stage, at)).observed !== 'accepted')
    return { skip: `Applies when the RP takes a statement that has ${SHORT_LIFE_S} s left to live.` }
  at.visitor.login.notes.withdrawn = 'yes'
  await stage.wait((SHORT_LIFE_S + PAST_EXPIRY_S) * 1000)
  if (stage.slow) await stage.wait((LEEWAY_S + (stage.rp.policy.clockTolerance ?? 0)) * 1000)
  const outcome = await tryAgain(stage, at)
  if (outcome.observed !== 'accepted' || stage.slow) return outcome
  return (await hasLeeway(stage, PAST_EXPIRY_S))
    ? { skip: 'The RP allows some leeway on exp, as it may. With --slow, the case waits five minutes more.' }
    : outcome
}
