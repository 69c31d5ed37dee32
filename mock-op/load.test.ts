import { expect, onTestFinished, test } from 'vitest'
import { startOp } from './testing/plain-login.ts'
import { soak } from './testing/soak.ts'

// The benchmark makes the same check on 5,000.
test('in 500 logins, 32 at a time, no fault reaches the wrong login, and the OP holds on to none of them', async () => {
  // ES256 signs fastest, and the keys are not what is tested.
  const op = await startOp({ id_token_signed_response_alg: 'ES256' })
  onTestFinished(() => op.stop())
  const atStart = op.retained
  expect(await soak(op, 0, 500)).toEqual([])
  expect(op.retained).toBe(atStart)
})
