import type { OpEvent } from '../../mock-op/state/events.ts'
import { shortened } from '../../reports/plain-text.ts'
import type { Evidence } from '../../reports/result.ts'
import { type Hop, placeOf } from '../drivers/driver.ts'

type Step = Evidence['exchange'][number]

export const LOG_LINES = 20
const MAX_STEPS = 60
const MAX_VALUE_LENGTH = 400

export const noEvidence = (): Evidence => ({ messages: [], exchange: [], log: [] })

/** The path and the names of the parameters. Their values are codes and tokens. */
function requestLine(method: string, url: string): string {
  const { pathname, searchParams, hash } = new URL(url)
  const names = [...new Set(searchParams.keys())].join('&')
  return shortened(`${method} ${pathname}${names && `?${names}`}${hash && '#…'}`, 120)
}

function abridged(fields: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, value]) => {
      const text = typeof value === 'string' ? value : JSON.stringify(value)
      return [
        name,
        text.length > MAX_VALUE_LENGTH ? `${shortened(text, MAX_VALUE_LENGTH)} (${text.length} characters)` : value,
      ]
    }),
  )
}

/** Each message that the case changed, once, and those named in `always`. With neither, the ID token. */
export function messagesOf(events: OpEvent[], always: string[] = []): Evidence['messages'] {
  const sent = events.flatMap((event) => event.sent)
  const changed = [...sent.filter(({ changed }) => changed), ...sent.filter(({ name }) => always.includes(name))]
  const usual = sent.some(({ name }) => name === 'idToken') ? 'idToken' : 'accessToken'
  const shown = changed.length > 0 ? changed : sent.filter(({ name }) => name === usual)
  return shown
    .filter(
      (message, index) =>
        shown.findIndex(({ name, channel }) => name === message.name && channel === message.channel) === index,
    )
    .map(({ name, channel, changed, sent, valid }) => ({
      name,
      channel,
      sent: abridged(sent),
      ...(changed && { valid: abridged(valid) }),
    }))
}

export type Parties = Pick<Step, 'from' | 'to'>

function partiesInLogin({ endpoint, fromBrowser }: OpEvent): Parties {
  if (endpoint === 'logout-token' || endpoint === 'ping') return { from: 'op', to: 'rp' }
  return endpoint === 'api' ? { from: 'client', to: 'rp' } : { from: fromBrowser ? 'browser' : 'rp', to: 'op' }
}

const BROWSER_TO_RP: Parties = { from: 'browser', to: 'rp' }

/** The OP's log and the browser's requests to the RP, as one sequence. */
export function exchangeOf(
  events: OpEvent[],
  rpHops: Hop[],
  began: number,
  { partiesOf = partiesInLogin, ofHops = BROWSER_TO_RP } = {},
): Step[] {
  const atOp = events
    .filter(({ endpoint }) => endpoint !== 'connection')
    .map(
      (event): Step => ({
        ms: event.at - began,
        ...partiesOf(event),
        request: requestLine(event.method, event.url.replace(/(\/authorize\/).+/, '$1…')).replace('%E2%80%A6', '…'),
        status: ['RETURN', 'OPEN'].includes(event.method) ? undefined : event.status,
        note: event.turnedAway ? 'the OP starts no more logins here' : event.error,
        stimulus: event.sent.some(({ changed }) => changed) || undefined,
      }),
    )
  const atRp = rpHops.map(
    ({ at, sentAt = at, method, url, status, error }): Step => ({
      ms: sentAt - began,
      ...ofHops,
      request: URL.canParse(url) ? requestLine(method, url) : placeOf(url),
      status,
      note: error ?? (status === undefined ? 'no answer' : undefined),
    }),
  )
  return [...atOp, ...atRp]
    .sort((a, b) => a.ms - b.ms)
    .slice(0, MAX_STEPS)
    .map((step) => ({ ...step, ms: Math.round(step.ms) }))
}

/** The endpoints that the RP went on to. A look at a protected page, which the OP turns away, is none of its doing. */
export function callsAfterStimulus(events: OpEvent[]): string[] | undefined {
  const times = events.filter(({ sent }) => sent.some(({ changed }) => changed)).map(({ at }) => at)
  const later = events.filter(({ at, turnedAway }) => at > Math.min(...times) && !turnedAway)
  return later.length > 0 ? [...new Set(later.map(({ endpoint }) => endpoint))] : undefined
}
