import { isNoteworthy } from '../findings.ts'
import { relativeUrl } from '../links.ts'
import { type Content, type Markup, markup } from '../markup.ts'
import { describeExcuse } from '../record.ts'
import type { CaseResult, Evidence, Placed } from '../result.ts'
import { specOf } from '../result.ts'
import type { AnchorOf } from './anchors.ts'
import { messageView } from './message.ts'
import { factList, impactPill, pill, shortName, specLink, tags } from './parts.ts'
import { sequenceView } from './sequence.ts'

const PROOFS = [
  ['calibration', 'An acceptance and a refusal can be told apart', 'Calibration did not succeed'],
  ['delivery', 'The RP received the message', 'Nothing shows that the RP received the message'],
  ['control', 'A valid login worked afterwards', 'No valid login worked afterwards'],
  ['confirmation', 'Enough tries went the same way', 'Too few tries went the same way'],
  [
    'twin',
    'The RP takes the same message without the defect',
    'The RP was not seen to take the same message without the defect',
  ],
] as const

function proofList(proofs: NonNullable<Evidence['proofs']>): Markup {
  const items = PROOFS.filter(([name]) => proofs[name] !== undefined).map(([name, holds, missing]) =>
    proofs[name]
      ? markup`<li><b>${name} holds.</b> ${holds}.</li>`
      : markup`<li class="inconclusive"><b>${name} is missing.</b> ${missing}.</li>`,
  )
  return markup`<ul class="proofs">${items}</ul>`
}

function traceLink(path: string): Markup {
  const href = relativeUrl(path)
  return href ? markup`<a href="./${href}" download>${path}</a>` : markup`<code>${path}</code>`
}

function evidenceView({ id, evidence: { messages, exchange, log, isOwnLog, screenshot } }: CaseResult): Content {
  const figures = [
    ...messages.map(messageView),
    exchange.length > 0 && sequenceView(exchange),
    log.length > 0 &&
      markup`<figure><figcaption>RP log <small>${isOwnLog ? 'of this case alone' : 'may include other cases'}</small></figcaption><pre>${log.join('\n')}</pre></figure>`,
    !!screenshot &&
      markup`<figure><figcaption>Last page</figcaption><img loading="lazy" alt="The last page of ${id}" src="data:image/jpeg;base64,${screenshot}"></figure>`,
  ]
  return figures.some(Boolean) && markup`<div class="evidence">${figures}</div>`
}

// The id is inside the fold because a browser then opens it for a link, with or without script.
export function caseView({ target, rule, testCase }: Placed, anchorOf: AnchorOf): Markup {
  const { id, verdict, level, expected, observed, tries, evidence } = testCase
  const anchor = anchorOf(testCase)
  const facts = factList([
    [
      'Case',
      markup`<a href="#${anchor}"><code>${id}</code></a> <small>${level}, ${!!tries && `${tries} ${tries === 1 ? 'try' : 'tries'}, `}${Math.round(testCase.ms)} ms</small>`,
    ],
    ['Expected', markup`${expected}; observed <b>${observed === 'none' ? 'nothing certain' : observed}</b>`],
    [observed === 'none' ? 'Why' : 'RP did', markup`<span class="reason">${testCase.reason}</span>`],
    ['Impact', testCase.impact && markup`${impactPill(testCase.impact)} ${testCase.usableBy}`],
    ['Spec', testCase.spec !== undefined && specLink(specOf({ rule, testCase }))],
    ['Known', describeExcuse(testCase)],
    ['Flaky', testCase.flaky && 'Tries or repeats of this case went different ways.'],
    ['Proofs', evidence.proofs && proofList(evidence.proofs)],
    ['Trace', evidence.trace ? traceLink(evidence.trace) : undefined],
    ['Rerun', markup`<span class="command"><code>${testCase.rerun}</code></span>`],
  ])
  return markup`<details class="case${isNoteworthy(testCase, target) && ' noteworthy'}" data-id="${id}" data-verdict="${verdict}" data-level="${level}"><summary>${pill(verdict)} <span class="what"><code>${shortName(rule, testCase)}</code> ${testCase.description}${tags([testCase])}</span></summary><div class="body" id="${anchor}">${facts}${evidenceView(testCase)}</div></details>\n`
}
