import type { AuthorizationResponse, Fault, Hook } from '../../../../mock-op/messages/messages.ts'
import { unknown } from '../../outcome.ts'
import type { Case } from '../../rule.ts'
import type { Scenario, Stage, Visitor } from '../stage.ts'
import { byLastSession } from './login.ts'

/** What the OP has from a login that another browser began and never finished. */
export interface Borrowed {
  response: AuthorizationResponse
  nonce?: string
}

async function borrow(stage: Stage): Promise<Borrowed | undefined> {
  let borrowed: Borrowed | undefined
  const other = await stage.visitor({
    authorizationResponse(response, { request }) {
      borrowed = { response, nonce: request.nonce }
      return { ...response, withheld: true }
    },
  })
  await other.signIn()
  return borrowed
}

const lent = new WeakMap<object, Borrowed>()

/** Inside a hook: what this login's scenario borrowed for it. */
export const borrowedFor = ({ persona }: { persona: object }): Borrowed | undefined => lent.get(persona)

/** Another browser starts a login and stops at the OP. The case's fault then takes from it with `borrowedFor`. */
export function withBorrowedLogin(
  arrive = (visitor: Visitor, _stage: Stage): Promise<void> => visitor.signIn(),
): Scenario {
  const scenario: Scenario = async (stage) => {
    const borrowed = await borrow(stage)
    if (!borrowed) return unknown('The login in the other browser never reached the OP.')
    const visitor = await stage.visitor(stage.fault)
    lent.set(visitor.login.persona, borrowed)
    await arrive(visitor, stage)
    return byLastSession(stage, await visitor.session())
  }
  return Object.assign(scenario, { borrows: true })
}

export const needsSecondBrowser = (scenario: Case['scenario']): boolean => 'borrows' in scenario

export const responseBorrowed: Hook<AuthorizationResponse> = (own, context) => {
  const { response = own } = borrowedFor(context) ?? {}
  // Each login of a native app has a port of its own, and the response must come to this one.
  return { ...response, redirectUri: own.redirectUri || response.redirectUri }
}

export const borrowedResponse: Fault = { authorizationResponse: responseBorrowed }
