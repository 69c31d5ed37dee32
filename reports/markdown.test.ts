import fc from 'fast-check'
import { micromark } from 'micromark'
import { gfm, gfmHtml } from 'micromark-extension-gfm'
import { type HTMLElement, parse } from 'node-html-parser'
import { describe, expect, it } from 'vitest'
import { renderMarkdown } from './markdown.ts'
import { prose } from './markdown-text.ts'
import { oneLine } from './plain-text.ts'
import { NO_CERTIFICATION } from './result.ts'
import { anyResult, HOSTILE, hostileText, saturated } from './testing/arbitrary.ts'
import { aCase, aResult, aRule, aTarget, fullResult } from './testing/builders.ts'

const OPTIONS = {
  extensions: [gfm()],
  htmlExtensions: [gfmHtml()],
  allowDangerousHtml: true,
  allowDangerousProtocol: true,
}

const rendered = (markdown: string): HTMLElement => parse(micromark(markdown, OPTIONS), { comment: true })

const tagsOf = (root: HTMLElement): string[] =>
  root
    .querySelectorAll('*')
    .map(({ localName }) => localName)
    .filter((name) => name !== 'code')

function textOutsideCode(root: HTMLElement): string {
  for (const code of root.querySelectorAll('pre, code')) code.replaceWith(' ')
  return root.textContent
}

describe('summary.md', () => {
  const full = rendered(renderMarkdown(fullResult()))

  it.each([
    'oidc-gauntlet: Failed',
    'Partial run: plan basic; shard 1/2; without keys',
    'Target error, down: The RP exited with code 1.',
    'Baseline problem, shop id-token/exp/past: It passes now.',
    'Plan basic for shop: not ready',
    'module-invalid-iss',
    'Known: Waits for the next SDK (until 2030-01-01)',
    'inconclusive, flaky callback/state/wrong',
    'Trace: traces/iss wrong.zip',
    'npx oidc-gauntlet run --only id-token/iss/wrong',
    'Skipped userinfo/sub: Applies when the RP calls UserInfo.',
    'Declared: trustedAudiences: "any"',
    NO_CERTIFICATION,
  ])('says "%s"', (text) => {
    expect(full.textContent).toContain(text)
  })

  it('shows where a target lacks a rule', () => {
    const rows = full.querySelectorAll('tr')
    expect(rows.map((row) => row.querySelectorAll('td').map(({ textContent }) => textContent))).toContainEqual([
      'api/exp',
      'not run',
      '✅ pass (must)',
      'not run',
    ])
  })

  it('gives any text back unchanged from a table cell', () => {
    const property = fc.property(hostileText, (text) => {
      const root = rendered(`| a | b |\n| - | - |\n| ${prose(text)} | end |`)
      expect(root.querySelectorAll('td').map(({ textContent }) => textContent)).toEqual([oneLine(text), 'end'])
      expect(tagsOf(root)).toEqual(['table', 'thead', 'tr', 'th', 'th', 'tbody', 'tr', 'td', 'td'])
    })
    fc.assert(property, { seed: 1, numRuns: 300 })
  })

  it('has the same structure whatever its strings hold', () => {
    const structure = (payload: string): string[] =>
      tagsOf(rendered(renderMarkdown(saturated(payload)))).filter((name) => name !== 'a')
    const plain = structure('plain')
    for (const payload of HOSTILE) expect(structure(payload), payload).toEqual(plain)
  })

  it('links only to specs and mentions nobody, for any result', () => {
    const property = fc.property(anyResult, (result) => {
      const root = rendered(renderMarkdown(result))
      const specs = result.targets.flatMap(({ rules }) => rules.flatMap(({ spec }) => URL.parse(spec)?.origin ?? []))
      for (const link of root.querySelectorAll('a')) {
        expect(link.getAttribute('href')).toMatch(/^https?:/)
        expect(specs).toContain(new URL(link.getAttribute('href') ?? '').origin)
      }
      expect(tagsOf(root).join(' ')).toMatch(
        /^((h[23]|p|a|strong|ul|li|pre|blockquote|details|summary|table|thead|tbody|t[rhd])( |$))+$/,
      )
      expect(textOutsideCode(root)).not.toMatch(/@|\$|#\d|:tada:/)
    })
    fc.assert(property, { seed: 1, numRuns: 20, examples: [[saturated(HOSTILE.join(' '))]] })
  })

  it('stays far below 1 MiB, keeps the outcome and says that it was cut', () => {
    const rules = Array.from({ length: 500 }, (_, n) =>
      aRule(`suite/${n}`, [aCase(`suite/${n}/case`, 'fail', { reason: '語'.repeat(2000) })]),
    )
    const markdown = renderMarkdown(aResult([aTarget(rules)]))
    expect(Buffer.byteLength(markdown)).toBeLessThan(300 * 1024)
    expect(markdown).toMatch(/^## ❌.*\n\n500 cases failed/)
    expect(markdown).toContain('**Cut short:**')
  })
})
