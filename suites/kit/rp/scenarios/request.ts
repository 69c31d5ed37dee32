import type { Fault } from '../../../../mock-op/messages/messages.ts'
import type { OpEvent } from '../../../../mock-op/state/events.ts'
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

export type RequestObject = NonNullable<OpEvent['requestObject']>

export const requestObjectOf = ({ login }: Visitor): RequestObject | undefined =>
  login.log.since().find((event) => event.requestObject)?.requestObject

/** These identify the client and the object itself, and so stand outside it. */
const OUTSIDE = ['client_id', 'client_assertion_type']

export function outsideFlaw({ inside, beside }: RequestObject): string | undefined {
  const left = beside.filter((name) => !inside.includes(name) && !OUTSIDE.includes(name))
  return left.length > 0 ? `The request has ${left.join(', ')} beside the request object, and not in it.` : undefined
}

export function missingClaims({ inside }: RequestObject, names: string[]): string | undefined {
  const missing = names.filter((name) => !inside.includes(name))
  return missing.length > 0 ? `The request object has no ${missing.join(', ')}.` : undefined
}

/** FAPI's limit. */
export const lifetimeFlaw = ({ claims: { exp, nbf } }: RequestObject): string | undefined =>
  Number(exp) - Number(nbf) > 3600
    ? `The exp of the request object is ${Math.round((Number(exp) - Number(nbf)) / 60)} minutes after its nbf.`
    : undefined

export function pkceFlaw({ login: { request } }: Visitor): string | undefined {
  if (!request.code_challenge) return 'The request has no code_challenge.'
  return request.code_challenge_method === 'S256' ? undefined : 'The code_challenge_method is not S256.'
}
