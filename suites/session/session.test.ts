import { expect, test } from 'vitest'
import { scoreReference } from '../../harness/testing/reference.ts'

const only = ['session/fixation', 'session/return-url/backslash', 'session/exposure/refresh-token']

test.each([
  [[], ['pass', 'pass', 'pass']],
  [
    ['session-id-kept-from-login', 'return-url-one-slash', 'refresh-token-in-cookie'],
    ['warn', 'fail', 'warn'],
  ],
])('a browser gives the verdicts of the http driver, with the flaws %j', async (flaws, expected) => {
  const { verdicts } = await scoreReference({ flaws }, { only, driver: 'browser' })
  expect(Object.values(verdicts)).toEqual(expected)
})

test('a return parameter that the app does not read proves nothing', async () => {
  const config = (origin) => ({ login: { url: `${origin}/login`, returnParam: 'next' } })
  const id = 'session/return-url/other-origin'
  const { cases } = await scoreReference({ flaws: ['return-url-unchecked'], config }, { only: [id] })
  expect(cases[id]).toMatchObject({ verdict: 'inconclusive', reason: expect.stringContaining('login.returnParam') })
})

test('a session that no second browser can get is no proof against fixation', async () => {
  const routes = (usual, { sessions }) => {
    const seen = new Map()
    const visits = (ctx) =>
      seen.set(sessions.idOf(ctx), (seen.get(sessions.idOf(ctx)) ?? 0) + 1).get(sessions.idOf(ctx))
    return { '/me': (ctx) => usual['/me'](visits(ctx) > 1 ? Object.assign(ctx, { cookies: new Map() }) : ctx) }
  }
  const { verdicts } = await scoreReference({ routes }, { only: ['session/fixation'] })
  expect(Object.values(verdicts)).toEqual(['skip'])
})
