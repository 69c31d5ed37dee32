import type { Fault } from '../../../../mock-op/messages/messages.ts'
import type { Persona } from '../../../../mock-op/state/personas.ts'
import type { Outcome } from '../../outcome.ts'
import { betweenValid, flawed, rejected } from '../../outcome.ts'
import { bySession, type Cookie, type Scenario, type Session, type Stage, type Visitor } from '../stage.ts'

export type SessionCheck = (session: {
  text: string
  cookies: Cookie[]
}) => string | undefined | Promise<string | undefined>

export async function afterLogin(
  stage: Stage,
  fault?: Fault,
  persona?: Persona,
): Promise<{ visitor: Visitor; session: Session }> {
  const visitor = await stage.visitor(fault, persona)
  await visitor.signIn()
  return { visitor, session: await visitor.session() }
}

/** For the last visitor of a scenario in which any session is an acceptance. */
export const byLastSession = async (stage: Stage, session: Session): Promise<Outcome> =>
  bySession((!session.signedIn && (await stage.lateSession())) || session)

/** The scenario of most cases: log in under the fault, and see whether there is a session. */
export const logsIn: Scenario = async (stage) => byLastSession(stage, (await afterLogin(stage, stage.fault)).session)

export const checkedLogin =
  (check: SessionCheck): Scenario =>
  async (stage) => {
    const { visitor, session } = await afterLogin(stage, stage.fault)
    const wrong = session.signedIn && (await check({ text: session.text, cookies: await visitor.cookies() }))
    return wrong ? flawed(wrong) : bySession(session)
  }

export const betweenValidLogins: Scenario = (stage) =>
  betweenValid(async (isFaulty) => bySession((await afterLogin(stage, isFaulty ? stage.fault : {})).session))

/** For changes to discovery or the JWKS. An RP may rightly refuse a document by not starting. */
export const afterRestart =
  (scenario: Scenario = logsIn): Scenario =>
  async (stage) => {
    stage.share(stage.fault)
    return (await stage.restart()) ? scenario(stage) : rejected('The RP did not start.')
  }

/** The same, for a scenario that begins with a valid login, and so can share its start with others. */
export const onceStarted =
  (scenario: Scenario): Scenario =>
  async (stage) =>
    (await stage.startUnder(stage.fault)) ? scenario(stage) : rejected('The RP did not start.')
