import { setTimeout as sleep } from 'node:timers/promises'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import type { SessionCheck } from './session/session-check.ts'
import type { WebSite } from './site.ts'
import { withVisitor } from './visitor.ts'

/** Holds the first message until the second is there, or until it is clear that the RP sends them one by one. */
function barrier(limitMs: number): <Message>(message: Message) => Promise<Message> {
  let arrived = 0
  let open = (): void => {}
  const opened = new Promise<void>((resolve) => {
    open = resolve
  })
  return async (message) => {
    if (++arrived >= 2) open()
    await Promise.race([opened, sleep(limitMs, undefined, { ref: false })])
    return message
  }
}

/**
 * Forces two logins to overlap. An RP that keeps a login's state in one shared place would refuse valid logins
 * at random under parallel cases, and those refusals would read as passes.
 */
export async function takesParallelLogins(site: WebSite, check: SessionCheck): Promise<boolean> {
  const overlap: Fault = {
    authorizationResponse: barrier(site.target.timeoutsMs.page / 2),
    tokenResponse: barrier(500),
  }
  const outcomes = await Promise.all(
    ['first', 'second'].map((name) =>
      withVisitor(site, `parallel/${name}`, async (visitor) => {
        visitor.login.fault = overlap
        visitor.check = check
        await visitor.signIn()
        return { ...(await visitor.session()), login: visitor.login }
      }).catch(() => undefined),
    ),
  )
  const [first, second] = outcomes
  if (!first?.signedIn || !second?.signedIn) return false
  // A login that needed a retry, or that ended as the other user, was disturbed too.
  const shows = (text: string, { persona }: Login): boolean =>
    [persona.sub, persona.email, persona.name].some((trace) => text.includes(trace))
  return (
    rounds(first.login) === rounds(second.login) && !shows(first.text, second.login) && !shows(second.text, first.login)
  )
}

const rounds = ({ log }: Login): number =>
  log.since().filter(({ params }) => params.client_id && params.prompt !== 'none').length
