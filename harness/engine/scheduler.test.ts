import { setImmediate as turn } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { accepted, rejected } from '../../suites/kit/outcome.ts'
import { noEvidence } from '../verdicts/evidence.ts'
import { Steadiness } from '../verdicts/steadiness.ts'
import { Tally } from '../verdicts/tally.ts'
import { paceOf } from './pace.ts'
import { schedule } from './scheduler.ts'

/** Tries twelve defects once each. A number is a try, and says how many were under way as it began. */
async function stepsOn(accepts) {
  const steps = []
  let underWay = 0
  const steadiness = new Steadiness(1)
  const signal = new AbortController().signal
  const testbed = {
    async attempt({ label }) {
      steps.push(++underWay)
      await turn()
      underWay--
      const observation = (accepts(label) ? accepted : rejected)('')
      return { observation, troubled: false, delivered: true, ms: 1, evidence: noEvidence() }
    },
    control: async () => void steps.push('control'),
    crash() {},
  }
  const entry = { id: 'a/b/c', testCase: { expected: 'rejected', fault: {} } }
  const tallies = Array.from({ length: 12 }, (_, label) => new Tally({ attempt: {}, entry, label }, steadiness))
  await schedule(tallies, { testbed, steadiness, workers: 3, signal, pace: paceOf(1, signal) })
  return steps.join(' ')
}

test('the first refusal has a control of its own, and the next eight share one', async () => {
  expect(await stepsOn(() => false)).toBe('1 control 1 2 3 3 3 3 3 3 control 1 2 3 control')
})

test('a target that accepts every defect is soon tried in parallel, and needs no control', async () => {
  expect(await stepsOn(() => true)).toBe('1 1 2 2 3 3 3 3 3 3 3 3')
})

test('a first refusal that comes among acceptances ends their batch', async () => {
  expect(await stepsOn((label) => label !== 4)).toBe('1 1 2 2 3 3 3 control 1 2 3 3 3')
})
