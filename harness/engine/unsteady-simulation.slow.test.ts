import { expect, test } from 'vitest'
import { isFinding } from '../../reports/result.ts'
import { HABITS, HOLES, seedSimulation, simulatedRun } from '../testing/simulated-run.ts'

const RATES = [20, 14, 10, 7, 5, 4, 3].map((n) => 1 / n)

async function simulate(runs, { alone, ...options } = {}) {
  seedSimulation(20261220)
  const habits = Object.values(HABITS)
  const count = { holes: 0, passed: 0, caught: 0, sound: 0, blamed: 0, inconclusive: 0 }
  for (let run = 0; run < runs; run++) {
    const hole = HOLES[Math.floor(run / (habits.length * RATES.length)) % HOLES.length]
    const fails = habits[run % habits.length](RATES[Math.floor(run / habits.length) % RATES.length])
    for (const { id, verdict } of await simulatedRun({ hole, fails, only: alone && hole.slice(0, 1), ...options })) {
      const isHole = hole.includes(id)
      count[isHole ? 'holes' : 'sound']++
      if (isHole && verdict === 'pass') count.passed++
      if (isFinding(verdict)) count[isHole ? 'caught' : 'blamed']++
      if (verdict === 'inconclusive') count.inconclusive++
    }
  }
  // docs/verdicts.md quotes these.
  console.log(count)
  return count
}

test('over 10,000 whole runs on an unsteady RP, at most 1 in 1,000 of its holes passes', async () => {
  const { holes, passed, caught } = await simulate(10_000)
  expect(passed / holes).toBeLessThanOrEqual(1 / 1000)
  // Calling everything inconclusive would meet that too.
  expect(caught / holes).toBeGreaterThan(0.99)
})

test('the cases that such an RP gets right are not blamed, and few are inconclusive', async () => {
  const { sound, blamed, inconclusive } = await simulate(490, { toTheEnd: true })
  expect(blamed / sound).toBeLessThan(1 / 10_000)
  expect(inconclusive / sound).toBeLessThan(0.02)
})

test('a run of one case, which has nothing else to show that the RP is unsteady, is as safe', async () => {
  const { holes, passed } = await simulate(10_000, { alone: true })
  expect(passed / holes).toBeLessThanOrEqual(1 / 1000)
})

test('with one try, the same RPs get false passes', async () => {
  const { holes, passed } = await simulate(2000, { alone: true, confirm: 1 })
  expect(passed / holes).toBeGreaterThan(1 / 50)
})
