import { describe, expect, it } from 'vitest'
import { renderJunit } from './junit.ts'
import { printable } from './plain-text.ts'
import { casesIn, type Result } from './result.ts'
import { forAnyResult } from './testing/arbitrary.ts'
import { aResult, fullResult, resultWith } from './testing/builders.ts'
import { descendants, named, parseXml, type XmlElement } from './testing/xml.ts'

const read = (result: Result): XmlElement => parseXml(renderJunit(result))

const stateOf = ({ children }: XmlElement): string =>
  children.find(({ name }) => name !== 'system-out')?.name ?? 'passed'

describe('junit.xml', () => {
  const full = read(fullResult())
  const test = (name: string): XmlElement | undefined =>
    named(full, 'testcase').find(({ attributes }) => attributes.name === name)

  it('maps every verdict and every problem of the run', () => {
    const states = named(full, 'testcase').map((element) => [element.attributes.name, stateOf(element)])
    expect(Object.fromEntries(states)).toEqual({
      down: 'error',
      'shop id-token/exp/past': 'failure',
      'id-token/iss/wrong': 'failure',
      'id-token/iss/missing': 'passed',
      'id-token/aud/extra': 'skipped',
      'id-token/azp/wrong': 'skipped',
      'id-token/typ/logout': 'skipped',
      'id-token/exp/past': 'passed',
      'callback/state/wrong': 'error',
      'userinfo/sub/other': 'skipped',
      basic: 'skipped',
      'api/exp/past': 'passed',
    })
  })

  it.each([
    ['id-token/aud/extra', 'fail, known: Waits for the next SDK (until 2030-01-01)'],
    ['id-token/azp/wrong', 'warn: Reason for id-token/azp/wrong.'],
    ['callback/state/wrong', 'inconclusive, flaky: Reason for callback/state/wrong.'],
    ['down', 'The RP exited with code 1.'],
    ['basic', 'not ready'],
  ])('says why %s did not pass', (name, message) => {
    expect(test(name)?.children[0]?.attributes.message).toBe(message)
  })

  it('gives a failure its change, fix, trace and rerun command', () => {
    expect(test('id-token/iss/wrong')?.children[0]?.text.split('\n')).toEqual(
      expect.arrayContaining([
        'Changed: ID token claims.iss: "https://other.invalid" (valid: "https://op.example")',
        'Cause: Never checks the issuer',
        'Fix: Compare iss.',
        'Trace: traces/iss wrong.zip',
        'Rerun: npx oidc-gauntlet run --only id-token/iss/wrong',
      ]),
    )
  })

  it('records the selection', () => {
    expect(named(full, 'property').map(({ attributes }) => attributes)).toContainEqual({
      name: 'Selection',
      value: 'plan basic; shard 1/2; without keys',
    })
  })

  it.each([resultWith('skip'), aResult([])])('has an error when nothing was tested', (result) => {
    expect(named(read(result), 'error').map(({ attributes }) => attributes.type)).toEqual(['nothing-tested'])
  })

  it('is well-formed, adds up, and passes only what passed, for any result', () => {
    forAnyResult((result) => {
      const document = read(result)
      for (const { name } of descendants(document))
        expect(name).toMatch(/^(testsuites?|testcase|properties|property|failure|error|skipped|system-out)$/)
      for (const suite of [...named(document, 'testsuites'), ...named(document, 'testsuite')]) {
        const count = (name: string): string => String(named(suite, name).length)
        expect(suite.attributes).toMatchObject({
          tests: count('testcase'),
          failures: count('failure'),
          errors: count('error'),
          skipped: count('skipped'),
        })
      }
      const passed = named(document, 'testcase').filter(
        (element) => stateOf(element) === 'passed' && !element.attributes.classname?.endsWith('.plan'),
      )
      expect(passed.map(({ attributes }) => attributes.name)).toEqual(
        casesIn(result.targets).flatMap(({ testCase }) => (testCase.verdict === 'pass' ? printable(testCase.id) : [])),
      )
    })
  })
})
