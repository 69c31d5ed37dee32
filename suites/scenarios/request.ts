import { accepted, rejected, type Scenario, unknown, type Visitor } from '../stage.ts'
import { afterLogin } from './login.ts'

/** Judges what the RP sends in valid logins. `flaw` names what is wrong, or returns nothing. */
export const inspectsLogins =
  (count: number, flaw: (...visitors: Visitor[]) => string | undefined, otherwise: string): Scenario =>
  async (stage) => {
    const visitors: Visitor[] = []
    while (visitors.length < count) {
      const { visitor, session } = await afterLogin(stage, stage.fault)
      if (!session.signedIn) return unknown(`A valid login failed. ${session.summary}`)
      visitors.push(visitor)
    }
    const found = flaw(...visitors)
    return found ? rejected(found) : accepted(otherwise)
  }
