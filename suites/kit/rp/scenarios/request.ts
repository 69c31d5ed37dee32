import type { Fault } from '../../../../mock-op/messages/messages.ts'
import type { Persona } from '../../../../mock-op/state/personas.ts'
import { accepted, flawed } from '../../outcome.ts'
import { accepts, type Case, type CaseOptions } from '../rules.ts'
import type { Stage, Visitor } from '../stage.ts'
import { afterLogin } from './login.ts'

/** A login that has to work for the case to mean anything. Its fault, if any, is for what comes after. */
export async function validLogin(stage: Stage, fault?: Fault, persona?: Persona): Promise<Visitor> {
  const { visitor, session } = await afterLogin(stage, fault, persona)
  if (session.signedIn && !session.isOnlyForm) return visitor
  throw new Error(`A valid login failed. ${session.summary}`)
}

type Flaw = (visitor: Visitor, stage: Stage) => string | undefined | Promise<string | undefined>

/** A case that judges what the RP sends in a valid login. `flaw` names the parameter that is wrong, or returns nothing. */
export const inspected = (description: string, flaw: Flaw, options: CaseOptions = {}): Case =>
  accepts(
    description,
    {},
    {
      ...options,
      async scenario(stage) {
        const found = await flaw(await validLogin(stage), stage)
        return found ? flawed(found) : accepted(`In a valid login, ${description}.`)
      },
    },
  )

export function pkceFlaw({ login: { request } }: Visitor): string | undefined {
  if (!request.code_challenge) return 'The request has no code_challenge.'
  return request.code_challenge_method === 'S256' ? undefined : 'The code_challenge_method is not S256.'
}
