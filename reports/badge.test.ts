import { describe, expect, it } from 'vitest'
import { renderBadge } from './badge.ts'
import { casesIn, type Result } from './result.ts'
import { forAnyResult } from './testing/arbitrary.ts'
import { aCase, aResult, aRule, aTarget, resultWith, targetWith } from './testing/builders.ts'
import { named, parseXml } from './testing/xml.ts'

function read(result: Result): { label?: string; isGreen: boolean } {
  const document = parseXml(renderBadge(result))
  const { role, 'aria-label': label } = named(document, 'svg')[0]?.attributes ?? {}
  expect([role, named(document, 'title')[0]?.text]).toEqual(['img', label])
  const [red = 0, green = 0, blue = 0] = Buffer.from(named(document, 'rect')[0]?.attributes.fill?.slice(1) ?? '', 'hex')
  return { label, isGreen: green > red && green > blue }
}

const known = { reason: 'Later' }
const only = (...parts: Parameters<typeof aCase>): Result => aResult([aTarget([aRule('a/b', [aCase(...parts)])])])
const passing = resultWith('pass')

describe('badge.svg', () => {
  it.each<[string, Result, boolean]>([
    ['passed, must 1/1', resultWith('pass', 'note', 'skip'), true],
    ['passed, must 1/1, partial run', { ...passing, selection: { ...passing.selection, only: ['suite'] } }, true],
    ['failed, must 1/3', resultWith('pass', 'fail', 'inconclusive'), false],
    ['failed, must 1/1', { ...passing, baseline: { file: 'b', problems: [{ id: 'a', message: 'stale' }] } }, false],
    ['inconclusive', resultWith('pass', 'inconclusive'), false],
    ['inconclusive', only('a/b/c', 'inconclusive', { known }), false],
    ['could not finish', aResult([targetWith(['pass'], { error: 'Interrupted.' })]), false],
    ['not tested', resultWith('skip'), false],
    ['not tested', aResult([]), false],
    ['not tested', aResult([targetWith(['pass']), targetWith(['skip'])]), false],
    ['passed with reservations, must 1/1', resultWith('pass', 'warn'), false],
    ['passed with reservations, must 0/1', only('a/b/c', 'fail', { known }), false],
    ['passed with reservations, must 1/1', only('a/b/c', 'pass', { flaky: true }), false],
    [
      'passed with reservations, must 1/1',
      aResult([targetWith(['pass'], { plan: { name: 'basic', ready: false, modules: [] } })]),
      false,
    ],
  ])('reads "%s" (%#)', (message, result, isGreen) => {
    expect(read(result)).toEqual({ label: `oidc-gauntlet: ${message}`, isGreen })
  })

  it('is not green for a failed case under a perfect score', () => {
    expect(read(aResult([targetWith(['fail'], { score: targetWith(['pass']).score })])).isGreen).toBe(false)
  })

  it('is never green with a failure, a doubt, an error or nothing tested, for any result', () => {
    forAnyResult((result) => {
      const verdicts = casesIn(result.targets).map(({ testCase }) => testCase.verdict)
      const isDoubtful =
        verdicts.some((verdict) => verdict === 'fail' || verdict === 'inconclusive') ||
        verdicts.every((verdict) => verdict === 'skip') ||
        result.targets.some(({ error }) => error)
      expect(read(result).isGreen && isDoubtful).toBe(false)
    })
  })
})
