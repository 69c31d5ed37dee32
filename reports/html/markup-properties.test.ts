import { parse } from 'node-html-parser'
import { describe, expect, it } from 'vitest'
import { casesIn } from '../result.ts'
import { forAnyResult } from '../testing/arbitrary.ts'
import { aResult, targetWith } from '../testing/builders.ts'
import { renderHtml } from './page.ts'

describe('the markup of index.html', () => {
  it('has every case, unique ids, and only links that are safe and lead somewhere, for any result', () => {
    forAnyResult((result) => {
      const root = parse(renderHtml(result))
      const values = (name: string): string[] =>
        root.querySelectorAll(`body [${name}]`).map((element) => element.getAttribute(name) ?? '')
      const ids = values('id')
      expect(new Set(ids).size).toBe(ids.length)
      // The page brings the rules of a suite together, which changes their order.
      expect(values('data-verdict').sort()).toEqual(
        casesIn(result.targets)
          .map(({ testCase }) => testCase.verdict)
          .sort(),
      )
      expect(
        values('href').filter((href) => !/^(https?:\/\/|\.\/)/.test(href) && !ids.includes(href.slice(1))),
      ).toEqual([])
      expect(values('src').filter((src) => !src.startsWith('data:image/jpeg;base64,'))).toEqual([])
      expect(root.querySelectorAll('script')).toHaveLength(1)
      expect(root.querySelectorAll('injected, [onerror], [onfocus]')).toEqual([])
    }, 30)
  })

  it.each([
    ['broke off', targetWith(['pass'], { error: 'Interrupted.', plan: { name: 'basic', ready: true, modules: [] } })],
    ['is inconclusive', targetWith(['inconclusive'])],
    ['skipped everything', targetWith(['skip'])],
  ])('has nothing green above the rules for a target that %s', (_, target) => {
    const root = parse(renderHtml(aResult([target])))
    root.querySelector('[aria-labelledby=rules]')?.remove()
    expect(root.querySelectorAll('.banner')).toHaveLength(1)
    expect(root.querySelectorAll('.pass')).toEqual([])
  })
})
