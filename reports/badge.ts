import { markup } from './markup.ts'
import { isPartial, type Outcome, outcomeOf } from './outcome.ts'
import type { Result, Verdict } from './result.ts'

const LABEL = 'oidc-gauntlet'

// Each has a contrast of at least 4.5 with white.
const FILLS: Record<Verdict, string> = {
  pass: '#17753f',
  fail: '#c0262d',
  warn: '#96600a',
  note: '#1d62b8',
  skip: '#646b78',
  inconclusive: '#7a3fc4',
}

function messageOf(result: Result, { status, title }: Outcome): string {
  const sum = (count: 'passed' | 'applied'): number =>
    result.targets.reduce((total, { score }) => total + score.must[count], 0)
  // A full score beside "inconclusive" would read as a pass.
  const isScored = ['failed', 'qualified', 'passed'].includes(status) && sum('applied') > 0
  const parts = [title.toLowerCase(), isScored && `must ${sum('passed')}/${sum('applied')}`]
  return [...parts, isPartial(result) && 'partial run'].filter(Boolean).join(', ')
}

/** An estimate, which textLength makes exact in any font. */
const widthOf = (text: string): number =>
  Math.round(text.length * 6.6 - (text.match(/[ ,/filrt-]/g)?.length ?? 0) * 2.6)

export function renderBadge(result: Result): string {
  const outcome = outcomeOf(result)
  const message = messageOf(result, outcome)
  const left = widthOf(LABEL) + 14
  const width = left + widthOf(message) + 14
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="20" viewBox="0 0 ${width} 20" role="img" aria-label="${LABEL}: ${message}">
  <title>${LABEL}: ${message}</title>
  <desc>${outcome.detail}</desc>
  <rect width="${width}" height="20" rx="3" fill="${FILLS[outcome.tone]}"/>
  <path d="M3 0H${left}V20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3" fill="#30353f"/>
  <g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11" aria-hidden="true">
    <text x="7" y="14" textLength="${widthOf(LABEL)}">${LABEL}</text>
    <text x="${left + 7}" y="14" textLength="${widthOf(message)}">${message}</text>
  </g>
</svg>
`.source
}
