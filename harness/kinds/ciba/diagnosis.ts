import type { OpEvent } from '../../../mock-op/state/events.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import { whyNotAuthenticated } from '../../site/client-problems.ts'
import { connectionProblem, lastAtOp, logTail } from '../../site/connection-problems.ts'
import type { CibaSite } from './requester.ts'

function stepAndCause({ op, rp, caFile }: CibaSite, login: Login, began: number): [string, string] {
  const connection = { issuer: op.issuer, sharedEvents: op.sharedLog.since(), rpLog: rp.log.tail(), caFile }
  const events = [...login.log.since(), ...op.sharedLog.since(began)]
  const last = (name: OpEvent['endpoint']): OpEvent | undefined => events.findLast(({ endpoint }) => endpoint === name)
  const [asked, ping, poll] = [last('backchannel'), last('ping'), last('token')]
  if (!asked)
    return [
      'the start of the request',
      connectionProblem(connection) ??
        `the app sent the OP no authentication request.\n"request" must make it send one, to the issuer ${op.issuer}.\n${lastAtOp(connection)}`,
    ]
  if (asked.error?.startsWith('unknown_user_id'))
    return [
      'the authentication request',
      'its hint names none of the users.\nThe login_hint or login_hint_token must hold the email, sub or username that "request" gives the app.',
    ]
  if (asked.error) return ['the authentication request', whyNotAuthenticated(op.client, asked)]
  if (poll?.status === 200)
    return [
      'the outcome',
      'the app got valid tokens, and the request never read as approved.\nIt may have refused them, or "outcome" does not fit.',
    ]
  if (poll?.error && poll.error !== 'authorization_pending')
    return ['the token request', whyNotAuthenticated(op.client, poll)]
  if (ping && !(ping.completed && ping.status < 300))
    return [
      'the ping',
      `${ping.url} ${ping.error ? `failed (${ping.error})` : `answered ${ping.status}`}.\nCheck "client.backchannel_client_notification_endpoint", and that the app sends a client_notification_token.`,
    ]
  return [
    'the token request',
    'the app did not come for its tokens in time.\nIf it answers "request" before the user has, set "outcome.url". If it waits for a ping, set "client.backchannel_token_delivery_mode". If it is slow, raise "timeouts.page".',
  ]
}

/** Names the step at which a valid request failed, and the cause and the fix where the OP saw them. */
export function diagnose(site: CibaSite, login: Login, began: number, seen: string): string {
  const [step, cause] = stepAndCause(site, login, began)
  return `A valid login failed at ${step}: ${cause}\nSeen: ${`${seen} ${site.rp.crash ?? ''}`.trim()}${logTail(site.rp.log.tail())}`
}
