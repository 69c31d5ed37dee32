import { type Markup, markup } from '../markup.ts'
import type { Evidence } from '../result.ts'

type Step = Evidence['exchange'][number]
type Party = Step['from']

const PARTIES: Party[] = ['browser', 'client', 'rp', 'wallet', 'op', 'issuer']
const NAMES: Record<Party, string> = {
  browser: 'Browser',
  client: 'Client',
  rp: 'RP',
  op: 'OP',
  wallet: 'Wallet',
  issuer: 'Issuer',
}

function arrow({ ms, from, to, request, status, note, stimulus }: Step, lanes: Party[]): Markup {
  const start = lanes.indexOf(from)
  const end = lanes.indexOf(to)
  const shape = `at-${Math.min(start, end)} over-${Math.abs(end - start)}${end < start ? ' back' : ''}`
  return markup`<li${stimulus && markup` class="stimulus"`}><small>${Math.round(ms)} ms</small><p class="${shape}"><span class="spoken">${NAMES[from]} to ${NAMES[to]}: </span><span>${request}${status !== undefined && markup` <b>${status}</b>`}</span>${note && markup`<em>${note}</em>`}${stimulus && markup`<em>carried the change</em>`}</p></li>`
}

/** A list drawn as a sequence diagram. Unlike a picture it wraps on a phone and can be read aloud. */
export function sequenceView(exchange: Step[]): Markup {
  const lanes = PARTIES.filter((party) => exchange.some(({ from, to }) => from === party || to === party))
  return markup`<figure class="sequence lanes-${lanes.length}"><figcaption>Exchange</figcaption><div class="lanes" aria-hidden="true">${lanes.map((party) => markup`<b>${NAMES[party]}</b>`)}</div><ol>${exchange.map((step) => arrow(step, lanes))}</ol></figure>`
}
