import { expect, test } from 'vitest'
import { casesIn } from '../../reports/result.ts'
import { cli, resultIn, scratch } from '../testing/cli.ts'

test('demo shows each fault both refused and accepted, in a real browser, and prints no warning', async () => {
  const cwd = scratch()
  expect(await cli(['demo'], { cwd })).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringContaining('As planted'),
  })
  const { result } = resultIn(cwd)
  const refusals = casesIn(result.targets).filter(({ testCase }) => testCase.expected === 'rejected')
  const seen = {}
  for (const { testCase } of refusals) seen[testCase.id] = [...(seen[testCase.id] ?? []), testCase.observed]
  expect(Object.values(seen)).toEqual(Array(12).fill(['rejected', 'accepted']))
  expect(result.targets[0].browser).toMatch(/^Chromium \d+/)
})

test('the demo takes the IDs of one suite', async () => {
  const { code, stderr } = await cli(['demo', '--only', 'ciba,fapi1'], { cwd: scratch() })
  expect([code, stderr]).toEqual([2, expect.stringContaining('one suite at a time')])
})
