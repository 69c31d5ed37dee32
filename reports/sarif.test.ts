import { createRequire } from 'node:module'
import Ajv from 'ajv'
import { describe, expect, it } from 'vitest'
import type { Result } from './result.ts'
import { renderSarif } from './sarif.ts'
import { forAnyResult, saturated } from './testing/arbitrary.ts'
import { aCase, aResult, aRule, aTarget, fullResult, resultWith } from './testing/builders.ts'

interface Run {
  tool: { driver: { rules: { id: string; helpUri?: string; fullDescription: { text: string } }[] } }
  invocations: { executionSuccessful: boolean }[]
  results: {
    ruleId: string
    level: string
    message: { text: string }
    locations: { physicalLocation: { artifactLocation: { uri: string } } }[]
    partialFingerprints: { primaryLocationLineHash: string }
    suppressions: object[]
  }[]
}

const require = createRequire(import.meta.url)
const ajv = new Ajv({ schemaId: 'auto', format: 'full' })
ajv.addMetaSchema(require('ajv/lib/refs/json-schema-draft-04.json'))
const validate = ajv.compile(require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'))

function read(result: Result): Run {
  const log = JSON.parse(renderSarif(result))
  validate(log)
  expect(validate.errors).toBeNull()
  expect(log.runs).toHaveLength(1)
  return log.runs[0]
}

const uriOf = ({ results }: Run): string | undefined => results[0]?.locations[0]?.physicalLocation.artifactLocation.uri

describe('result.sarif', () => {
  it('leads a finding with its cause and its impact', () => {
    expect(read(fullResult()).results[2].message.text).toMatch(/^Never checks the issuer \(high impact\)\.\n/)
  })

  it('has a result for all that needs attention, and suppresses only what is known', () => {
    expect(read(fullResult()).results.map(({ ruleId, level, suppressions }) => [ruleId, level, suppressions])).toEqual([
      ['oidc-gauntlet/target-error', 'error', []],
      ['oidc-gauntlet/baseline', 'error', []],
      ['id-token/iss', 'error', []],
      ['id-token/aud', 'note', [{ kind: 'external', justification: 'Waits for the next SDK (until 2030-01-01)' }]],
      ['id-token/azp', 'warning', []],
      ['id-token/typ', 'note', []],
      ['callback/state', 'warning', []],
    ])
  })

  it('describes a rule with its help and level', () => {
    expect(read(resultWith('warn')).tool.driver.rules).toMatchObject([
      {
        id: 'suite/warn',
        helpUri: 'https://specs.example/core#validation',
        help: { text: expect.stringContaining('Fix for suite/warn.') },
        defaultConfiguration: { level: 'warning' },
      },
    ])
  })

  it.each([
    ['a failure', resultWith('fail'), true],
    ['a target error', fullResult(), false],
    ['nothing tested', resultWith('skip'), false],
  ])('says whether the run was successful after %s', (_, result, successful) => {
    expect(read(result).invocations[0]?.executionSuccessful).toBe(successful)
  })

  it('keeps an alert open when its case turns inconclusive, and apart from that of another target', () => {
    const fingerprint = (name: string, verdict: 'fail' | 'inconclusive', seed: number): unknown => {
      const target = aTarget([aRule('a/b', [aCase('a/b/c', verdict, { reason: `${seed}` })])], { name })
      return read(aResult([target], { seed })).results[0]?.partialFingerprints.primaryLocationLineHash
    }
    expect(fingerprint('shop', 'fail', 1)).toMatch(/^[\da-f]{32}:1$/)
    expect(fingerprint('shop', 'inconclusive', 2)).toBe(fingerprint('shop', 'fail', 1))
    expect(fingerprint('blog', 'fail', 1)).not.toBe(fingerprint('shop', 'fail', 1))
  })

  it.each([
    ['./ci/my config.yaml', 'ci/my%20config.yaml'],
    ['ci\\gauntlet.config.ts', 'ci/gauntlet.config.ts'],
    ['/home/ada/gauntlet.config.ts', 'result.json'],
    ['C:\\gauntlet.config.ts', 'result.json'],
    [undefined, 'result.json'],
  ])('locates results for the config %s at %s', (config, uri) => {
    expect(uriOf(read({ ...resultWith('fail'), config }))).toBe(uri)
  })

  it('makes no link or placeholder out of a message', () => {
    expect(read(saturated('[a](1) {0}')).results[0]?.message.text).toContain('\\[a\\](1) {{0}}')
  })

  it('keeps a description within what GitHub takes', () => {
    const { rules } = read(saturated('['.repeat(3000))).tool.driver
    expect(Math.max(...rules.map(({ fullDescription }) => fullDescription.text.length))).toBeLessThanOrEqual(1024)
  })

  it('fits the schema, with a rule and a relative location for each result, for any result', () => {
    forAnyResult((result) => {
      const run = read(result)
      const ids = run.tool.driver.rules.map(({ id }) => id)
      expect(new Set(ids).size).toBe(ids.length)
      expect(ids).toEqual(expect.arrayContaining(run.results.map(({ ruleId }) => ruleId)))
      expect(uriOf(run) ?? '').not.toMatch(/^\/|:|(^|\/)\.\.\//)
      for (const { helpUri = 'https:' } of run.tool.driver.rules) expect(helpUri).toMatch(/^https?:/)
    })
  })
})
