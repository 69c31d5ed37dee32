import { type Content, markup } from '../markup.ts'
import { isReady } from '../outcome.ts'
import { readiness } from '../record.ts'
import { casesIn, type TargetResult } from '../result.ts'
import type { AnchorOf } from './anchors.ts'
import { pill, section, wideTable } from './parts.ts'

function planView(target: TargetResult, anchorOf: AnchorOf): Content {
  if (!target.plan) return false
  const anchors = new Map(casesIn([target]).map(({ testCase }) => [testCase.id, anchorOf(testCase)]))
  const caseLink = (id: string): Content =>
    anchors.has(id) ? markup`<a href="#${anchors.get(id)}"><code>${id}</code></a> ` : markup`<code>${id}</code> `
  const rows = target.plan.modules.map(({ name, required, verdict, reason, cases }) => [
    markup`<code>${name}</code>`,
    pill(verdict),
    required ? 'required' : 'optional',
    [cases.map(caseLink), reason && markup`<p>${reason}</p>`],
  ])
  return [
    markup`<h3>${target.plan.name} for ${target.name} ${pill(isReady(target) ? 'pass' : 'warn', readiness(target))}</h3>`,
    wideTable('Modules of the plan', ['Module', 'Verdict', 'Need', 'Cases'], rows),
  ]
}

export function plansView(targets: TargetResult[], anchorOf: AnchorOf): Content {
  const plans = targets.map((target) => planView(target, anchorOf))
  return plans.some(Boolean) && section('plan', 'By OpenID Foundation module', plans)
}
