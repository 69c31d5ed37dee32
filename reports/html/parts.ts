import { IMPACT_TONES } from '../causes.ts'
import { webUrl } from '../links.ts'
import { type Content, type Markup, markup } from '../markup.ts'
import { qualifiersOf } from '../record.ts'
import type { CaseResult, Impact, RuleResult, Verdict } from '../result.ts'

/** A mark and a word, so that colour is never the only sign. */
export const pill = (verdict: Verdict, text: string = verdict): Markup =>
  markup`<span class="pill ${verdict}">${text}</span>`

export const impactPill = (impact: Impact): Markup =>
  markup`<span class="pill impact ${IMPACT_TONES[impact]} ${impact}">${impact}</span>`

export const tags = (cases: CaseResult[]): Markup[] =>
  [...new Set(cases.flatMap(qualifiersOf))].map((tag) => markup` <span class="tag">${tag}</span>`)

export const factList = (facts: [string, Content][]): Markup =>
  markup`<dl class="facts">${facts.map(([label, value]) => value !== undefined && value !== false && markup`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`

export function specLink({ spec, specLabel }: Pick<RuleResult, 'spec' | 'specLabel'>): Markup {
  const href = webUrl(spec)
  return href
    ? markup`<a href="${href}" rel="noreferrer">${specLabel || href}</a>`
    : markup`${specLabel} <code>${spec}</code>`
}

export const shortName = (rule: RuleResult, { id }: CaseResult): string =>
  (id.startsWith(`${rule.id}/`) && id.slice(rule.id.length + 1)) || id

export const section = (id: string, title: string, body: Content): Markup =>
  markup`<section aria-labelledby="${id}"><h2 id="${id}">${title}</h2>${body}</section>\n`

/** A table that scrolls in its own box, by keyboard too, when the screen is narrow. */
export const wideTable = (label: string, head: Content[], rows: Content[][]): Markup =>
  markup`<div class="card scroll" tabindex="0" role="group" aria-label="${label}"><table class="grid">
<thead><tr>${head.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>
<tbody>${rows.map(([first, ...rest]) => markup`<tr><th scope="row">${first}</th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</tbody></table></div>`
