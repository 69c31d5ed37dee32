import { causesIn, describeCauses, describeCounts, type ShownCause } from '../causes.ts'
import { groupBy } from '../findings.ts'
import { type Content, type Markup, markup } from '../markup.ts'
import type { Result, TargetResult } from '../result.ts'
import type { AnchorOf } from './anchors.ts'
import { factList, impactPill, pill, section, shortName, tags } from './parts.ts'

/** Past this many cases, their links are folded away. */
const MAX_OPEN_LINKS = 12

function caseLinks({ findings }: ShownCause, anchorOf: AnchorOf): Markup {
  const rules = [...groupBy(findings, ({ rule }) => rule.id).values()].map((group) => {
    const links = group.map(
      ({ rule, testCase }) => markup`<a href="#${anchorOf(testCase)}">${shortName(rule, testCase)}</a> `,
    )
    return markup`<span><code>${group[0].rule.id}</code> ${links}</span>`
  })
  const list = markup`<p class="links">${rules}</p>`
  return findings.length > MAX_OPEN_LINKS
    ? markup`<details class="more"><summary>${findings.length} cases</summary>${list}</details>`
    : list
}

function causeView(cause: ShownCause, anchorOf: AnchorOf): Markup {
  const { title, impact, usableBy, fix, verdict, findings } = cause
  const facts = factList([
    ['Usable by', usableBy],
    ['Fix', fix],
    ['Cases', caseLinks(cause, anchorOf)],
  ])
  return markup`<li>${impact ? impactPill(impact) : pill(verdict)}<div class="what"><b>${title}</b>${tags(findings.map(({ testCase }) => testCase))}${facts}</div><small class="counts">${describeCounts(cause)}</small></li>\n`
}

export function causesView({ targets }: Result, anchorOf: AnchorOf): Content {
  const targetView = (target: TargetResult): Content => {
    const causes = causesIn(target)
    const name = targets.length > 1 && markup`<h3>${target.name} <small>${describeCauses(causes)}</small></h3>`
    return (
      causes.length > 0 &&
      markup`${name}<ul class="card findings causes">${causes.map((cause) => causeView(cause, anchorOf))}</ul>`
    )
  }
  const views = targets.map(targetView)
  return views.some(Boolean) && section('causes', 'Causes, worst first', views)
}
