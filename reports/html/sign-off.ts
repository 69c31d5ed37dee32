import { skipsOf } from '../findings.ts'
import { type Content, type Markup, markup } from '../markup.ts'
import { describeExcuse, runFacts, targetFacts } from '../record.ts'
import { casesIn, type Result, type TargetResult } from '../result.ts'
import { factList, section } from './parts.ts'

const listed = (items: Markup[]): Content => (items.length > 0 ? markup`<ul class="plain">${items}</ul>` : 'nothing')

function targetRecord(target: TargetResult): Markup {
  const skips = skipsOf(target).map(({ reason, ids }) => markup`<li>${reason} <code>${ids.join(', ')}</code></li>`)
  const excuses = casesIn([target]).flatMap(({ testCase }) => {
    const excuse = describeExcuse(testCase)
    return excuse === undefined ? [] : markup`<li>${excuse} <code>${testCase.id}: ${testCase.verdict}</code></li>`
  })
  return factList([
    ['Target', markup`<b>${target.name}</b>`],
    ['Error', target.error],
    ...targetFacts(target),
    ['Known', excuses.length > 0 && listed(excuses)],
    ['Skipped', listed(skips)],
  ])
}

/** All that someone who signs the result needs in order to know what it covers. */
export const recordView = (result: Result): Markup =>
  section(
    'record',
    'Record',
    markup`<div class="card record">${factList(runFacts(result))}${result.targets.map(targetRecord)}</div>`,
  )
