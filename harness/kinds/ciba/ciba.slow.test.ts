import { expect, test } from 'vitest'
import { SETUPS } from '../../../suites/testing/setups.ts'
import { scoreReference } from '../../testing/reference.ts'

test('the strict client in poll mode is ready for the fapi-ciba plan', async () => {
  const { target, unpassed } = await scoreReference(SETUPS['ciba-fapi'], { plan: 'fapi-ciba' })
  expect([target.error, unpassed, target.plan.ready]).toEqual([undefined, [], true])
})
