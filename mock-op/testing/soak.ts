import { decodeJwt } from 'jose'
import type { Fault } from '../messages/messages.ts'
import type { MockOp } from '../mock-op.ts'
import { authorize, redeem } from './plain-login.ts'

const AT_ONCE = 32

const marking = (mark: string): Fault[] => [
  {},
  { idToken: (draft) => ({ ...draft, claims: { ...draft.claims, mark } }) },
  { tokenResponse: ({ status, body }) => ({ status, body: { ...(body as object), mark } }) },
  { authorizationResponse: (response) => ({ ...response, params: { ...response.params, mark } }) },
]

/** Runs logins with mixed faults, each of which carries its login's number. Returns those that got another's. */
export async function soak(op: MockOp, from: number, count: number): Promise<number[]> {
  const strays: number[] = []
  let next = from
  const work = async (): Promise<void> => {
    for (let number = next++; number < from + count; number = next++) {
      const faults = marking(`${number}`)
      const kind = number % faults.length
      const login = op.openLogin(`${number}`, faults[kind])
      const callback = await authorize(op.issuer, login.id)
      const tokens = await redeem(op.issuer, callback.code)
      const claims = decodeJwt(tokens.id_token)
      const marks = [claims.mark, tokens.mark, callback.mark]
      if (
        claims.sub !== login.persona.sub ||
        marks.some((mark, index) => mark !== (index + 1 === kind ? `${number}` : undefined))
      )
        strays.push(number)
      op.closeLogin(login)
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work))
  return strays
}
