import { causesIn } from '../causes.ts'
import { doubtsOf, groupBy, matrixOf, type RuleCases } from '../findings.ts'
import { type Content, type Markup, markup } from '../markup.ts'
import { isPartial, outcomeOf, outcomeOfTarget, PROBLEM_TITLES, problemsOf } from '../outcome.ts'
import { plural, shortened } from '../plain-text.ts'
import { describeScore, describeSelection } from '../record.ts'
import { IMPACTS, LEVELS, type Level, type Result, type TargetResult } from '../result.ts'
import { countVerdicts } from '../score.ts'
import type { AnchorOf } from './anchors.ts'
import { impactPill, pill, section, shortName, tags, wideTable } from './parts.ts'

export function banner(result: Result): Markup {
  const { tone, title, detail } = outcomeOf(result)
  const problems = problemsOf(result).map(
    ({ kind, subject, message }) =>
      markup`<div class="problem ${kind === 'baseline' ? 'fail' : 'inconclusive'}"><b>${PROBLEM_TITLES[kind]}: ${subject}</b><pre>${message}</pre></div>`,
  )
  const causes = result.targets.flatMap(causesIn)
  const impact = IMPACTS.find((it) => causes.some((cause) => cause.impact === it))
  const worst = impact && markup`<p><b>Worst impact: ${impact}</b>, among ${plural(causes.length, 'cause')}.</p>`
  const partial =
    isPartial(result) &&
    markup`<p><b>Partial run:</b> ${shortened(describeSelection(result), 60)} <a href="#record">See the record</a></p>`
  return markup`<div class="banner ${tone}"><div><strong>${title}</strong>${worst}<p>${detail}</p>${partial}</div></div>${problems}`
}

/** A block for each rule, skipped ones too. The passes of a target that broke off get no colour. */
function meter({ rules, error }: TargetResult, level: Level): Markup {
  const blocks = countVerdicts(rules.filter((rule) => rule.level === level)).map(([verdict, count]) =>
    Array<Markup>(count).fill(markup`<i class="${verdict === 'pass' && error !== undefined ? 'void' : verdict}"></i>`),
  )
  return markup`<span class="meter" aria-hidden="true">${blocks}</span>`
}

function tile(target: TargetResult, level: Level): Markup {
  const { passed, applied } = target.score[level]
  const others = countVerdicts(target.rules.filter((rule) => rule.level === level && rule.verdict !== 'pass'))
  const remarks = [
    ...(target.error === undefined ? [] : ['incomplete']),
    ...others.map(([verdict, count]) => `${count} ${verdict === 'skip' ? 'skipped' : verdict}`),
  ]
  const figure = applied > 0 ? markup`<b>${passed}</b> of ${applied} rules passed` : markup`<b>–</b> no rule applied`
  return markup`<div class="card tile"><span class="level">${level}</span><p>${figure}</p>${meter(target, level)}<small>${remarks.join(' · ')}</small></div>`
}

function worstOf(target: TargetResult): Markup {
  const causes = causesIn(target)
  const impact = causes[0]?.impact
  return markup`${impact && impactPill(impact)} <small>${plural(causes.length, 'cause')}</small>`
}

export function scores(result: Result, anchorOf: AnchorOf): Content {
  const [first, second] = result.targets
  if (!second) return first && markup`<div class="tiles">${LEVELS.map((level) => tile(first, level))}</div>`
  const rows = result.targets.map((target) => {
    const { tone, title } = outcomeOfTarget(target, result)
    return [
      markup`<a href="#${anchorOf(target)}">${target.name}</a>`,
      pill(tone, title),
      worstOf(target),
      ...LEVELS.map((level) => [describeScore(target, level), meter(target, level)]),
    ]
  })
  return wideTable(
    'Scores',
    ['Target', 'Outcome', 'Worst impact', ...LEVELS.map((level) => `${level} rules passed`)],
    rows,
  )
}

export function doubtsView({ targets }: Result, anchorOf: AnchorOf): Content {
  const links = ({ target, rule, cases }: RuleCases): Markup =>
    markup`<span>${targets.length > 1 && markup`<small>${target.name}</small> `}${cases.map((testCase) => markup`<a href="#${anchorOf(testCase)}">${shortName(rule, testCase)}</a>${tags([testCase])} `)}${targets.length === 1 && cases.length === 1 && markup`<small>${cases[0]?.description}</small>`}</span>`
  const items = [...groupBy(doubtsOf(targets), ({ rule, verdict }) => `${verdict} ${rule.id}`).values()].map(
    (group) => {
      const [{ rule, verdict }] = group
      return markup`<li>${verdict === 'pass' ? pill('warn', 'flaky') : pill(verdict)}<div class="what"><a href="#${anchorOf(rule)}"><b>${rule.title}</b></a> <code>${rule.id}</code><p class="links">${group.map(links)}</p></div><span class="level">${rule.level}</span></li>\n`
    },
  )
  return items.length > 0 && section('findings', 'In doubt', markup`<ul class="card findings">${items}</ul>`)
}

export function matrixView({ targets }: Result, anchorOf: AnchorOf): Content {
  if (targets.length < 2) return false
  const rows = matrixOf(targets).map(({ rule, cells }) => [
    markup`<code>${rule.id}</code><small>${rule.title}</small>`,
    ...cells.map((cell) =>
      cell
        ? markup`<a href="#${anchorOf(cell)}">${pill(cell.verdict)}</a>${tags(cell.cases)}`
        : markup`<small>not run</small>`,
    ),
  ])
  return section('matrix', 'Matrix', wideTable('Rules by target', ['Rule', ...targets.map(({ name }) => name)], rows))
}
