import type { Hook, Params } from '../../mock-op/messages/messages.ts'
import { randomValue } from '../kit/defects/edits.ts'
import { each, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { type Case, defineRule, refuses } from '../kit/rp/rules.ts'
import { AWAITS_PING, ignoresPing } from '../kit/rp/scenarios/ciba.ts'
import { inspected, validLogin } from '../kit/rp/scenarios/request.ts'
import type { Stage, Visitor } from '../kit/rp/stage.ts'
import { ciba } from '../kit/specs.ts'

const MAX_LENGTH = 1024

/** The most that a token of that length can hold, by the characters that it seems to be made of. */
function bitsAtMost(token: string): number {
  const alphabet = /^\d+$/.test(token) ? 10 : /^[\da-f-]+$/i.test(token) ? 16 : 66
  return token.length * Math.log2(alphabet)
}

async function tokenFlaw({ login }: Visitor, stage: Stage): Promise<string | undefined> {
  const { client_notification_token: token = '' } = login.request
  if (bitsAtMost(token) < 128)
    return `The client_notification_token has ${token.length} characters, too few for 128 bits.`
  if (token.length > MAX_LENGTH) return `The client_notification_token has over ${MAX_LENGTH} characters.`
  const next = await validLogin(stage)
  return next.login.request.client_notification_token === token
    ? 'Two requests had one client_notification_token.'
    : undefined
}

const pinged = (description: string, ping: Hook<Params>): Case =>
  refuses(description, { ping, ...AWAITS_PING }, { scenario: ignoresPing })

export const pings = defineRule({
  id: 'ciba/ping',
  title: "Acts only on a ping that has its request's own token",
  finding: 'Does not guard its notification endpoint',
  level: 'must',
  spec: ciba('10.2'),
  risk: 'Whoever knows an auth_req_id can make the client call the token endpoint, early or again and again.',
  fix: 'Make a random client_notification_token of 128 bits or more for each request, and require that very token in its ping.',
  onlyWith: ['ciba'],
  needs: [needs.cibaMode('ping')],
  ratings: each(
    ['valid', 'token-wrong', 'token-of-other-request'],
    low("Nobody gets in by it: the tokens still come from the OP, after the user's answer."),
  ),
  cases: {
    valid: inspected('the client_notification_token is long and new', tokenFlaw, { spec: ciba('7.1') }),
    'token-wrong': pinged('the ping has an unknown bearer token', (ping) => ({ ...ping, bearer: randomValue() })),
    'token-of-other-request': pinged('the ping has the bearer token of another open request', (ping, { notes }) => ({
      ...ping,
      bearer: notes.otherToken ?? 'the-token-of-another-request',
    })),
  },
})
