import { findingTitle } from '../causes.ts'
import { groupBy, isNoteworthy } from '../findings.ts'
import { type Markup, markup } from '../markup.ts'
import { casesIn, isFinding, LEVELS, type RuleResult, type TargetResult } from '../result.ts'
import { countVerdicts } from '../score.ts'
import type { AnchorOf } from './anchors.ts'
import { caseView } from './case.ts'
import { factList, pill, section, specLink, tags } from './parts.ts'

function ruleView(target: TargetResult, rule: RuleResult, anchorOf: AnchorOf): Markup {
  const counts = countVerdicts(rule.cases).map(([verdict, count]) => `${count} ${verdict}`)
  const noteworthy = rule.cases.some((testCase) => isNoteworthy(testCase, target))
  const hasFinding = rule.cases.some(({ verdict }) => isFinding(verdict))
  const facts = factList([
    ['Rule', markup`<a href="#${anchorOf(rule)}"><code>${rule.id}</code></a>`],
    ['Requires', hasFinding && rule.title],
    ['Spec', specLink(rule)],
    ['Risk', rule.risk],
    ['Fix', rule.fix],
    ['Note', rule.note],
  ])
  return markup`<details class="rule${noteworthy && ' noteworthy'}"><summary>${pill(rule.verdict)} <span class="what"><b>${hasFinding ? findingTitle(rule) : rule.title}</b> <code>${rule.id}</code>${tags(rule.cases)}</span> <small>${counts.join(', ')}</small> <span class="level">${rule.level}</span></summary><div class="body" id="${anchorOf(rule)}">${facts}${rule.cases.map((testCase) => caseView({ target, rule, testCase }, anchorOf))}</div></details>\n`
}

function targetView(target: TargetResult, anchorOf: AnchorOf): Markup {
  const suites = [...groupBy(target.rules, ({ id }) => id.split('/')[0] ?? '')].map(
    ([suite, rules]) =>
      markup`<div class="suite"><h4>${suite}</h4><div class="card">${rules.map((rule) => ruleView(target, rule, anchorOf))}</div></div>`,
  )
  return markup`<div class="target" data-name="${target.name}"><h3 id="${anchorOf(target)}">${target.name}</h3>${suites.length > 0 ? suites : markup`<p>No rule ran.</p>`}</div>`
}

// Hidden until the script that makes it work shows it.
function filters(targets: TargetResult[]): Markup {
  const verdicts = countVerdicts(casesIn(targets).map(({ testCase }) => testCase)).map(
    ([verdict, count]) =>
      markup`<label class="${verdict}"><input type="checkbox" name="verdict" value="${verdict}">${verdict} <small>${count}</small></label>`,
  )
  const levels = LEVELS.map(
    (level) => markup`<label><input type="checkbox" name="level" value="${level}">${level}</label>`,
  )
  return markup`<form id="filters" role="search" autocomplete="off" hidden>
<input type="search" name="words" aria-label="Filter by text" aria-keyshortcuts="/" placeholder="Filter by text ( / )">
<fieldset><legend class="spoken">Verdict</legend>${verdicts}</fieldset>
<fieldset><legend class="spoken">Level</legend>${levels}</fieldset>
<p><span role="status"></span> <button type="reset">Clear filters</button></p></form>`
}

export const rulesView = (targets: TargetResult[], anchorOf: AnchorOf): Markup =>
  section('rules', 'Rules', [filters(targets), targets.map((target) => targetView(target, anchorOf))])
