import { expect, test } from 'vitest'
import { SETUPS } from '../../../suites/testing/setups.ts'
import { scoreReference } from '../../testing/reference.ts'

const { wallet, 'wallet-haip': haip } = SETUPS

const unready = ({ modules }) =>
  modules.flatMap(({ name, required, verdict }) => (required && verdict !== 'pass' ? name : []))

test.each([
  ['vci', wallet, 4],
  ['vci-haip', { ...haip, config: {} }, 14],
])('the strict wallet is ready for %s', async (plan, settings, passed) => {
  const { modules, ready } = (await scoreReference(settings, { plan })).target.plan
  expect([ready, modules.filter(({ verdict }) => verdict === 'pass').length]).toEqual([true, passed])
})

test('one that sends no attestation passes no module of vci-haip', async () => {
  const { plan } = (await scoreReference({ ...haip, attests: false }, { plan: 'vci-haip' })).target
  expect([plan.ready, unready(plan).length]).toEqual([false, 14])
})
