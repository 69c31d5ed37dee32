import { expect, test } from 'vitest'
import { show } from '../../examples/reference-rp/web/pages.ts'
import { scoreReference } from '../testing/reference.ts'

const ADVERTISED = ['id-token/alg/unregistered-advertised', 'id-token/alg/advertised-forged']

test.each([
  ['with the same document share one start, for both tries', ADVERTISED, 1],
  ['with another document get a start of their own', [...ADVERTISED, 'id-token/alg-none/advertised'], 2],
  ['on TLS share one start, for both tries', ['transport/tls/expired', 'transport/tls/wrong-host'], 1],
  // Two rounds of two cases and a control, and the twin.
  [
    'that the RP refuses as it starts share their controls',
    ['discovery/issuer/mismatch', 'discovery/issuer/mismatch-by-slash'],
    7,
  ],
])('cases %s', async (_name, only, restarts) => {
  // The first case has the RP shown to be steady before any restart.
  const { verdicts, cases, starts } = await scoreReference({}, { only: [...only, 'id-token/iss/wrong'], confirm: 2 })
  expect(only.map((id) => [verdicts[id], cases[id].tries >= 2])).toEqual(only.map(() => ['pass', true]))
  expect(starts.length - 1).toBe(restarts)
})

test('a start that one case has harmed is not handed to the next', async () => {
  const routes = (usual) => {
    let isLocked = false
    return {
      async '/callback'(ctx) {
        if (isLocked) return show(ctx, 'Login refused', 401)
        await usual['/callback'](ctx)
        isLocked = ctx.status === 401 && refusals++ === 0
      },
    }
  }
  let refusals = 0
  const { verdicts } = await scoreReference({ routes }, { only: ADVERTISED })
  expect(Object.values(verdicts)).toEqual(['inconclusive', 'pass'])
})
