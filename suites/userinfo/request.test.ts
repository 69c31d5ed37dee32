import { expect, test } from 'vitest'
import { show } from '../../examples/reference-rp/web/pages.ts'
import { scoreReference } from '../../harness/testing/reference.ts'

test.each([
  ['userinfo-token-in-query', /^warn userinfo\/request\/bearer-header: The access_token is in the query/],
  ['userinfo-bare-type-only', /^warn userinfo\/request\/charset: The RP did not use this UserInfo/],
])('an RP with %s is scored, and one case reports it', async (flaw, finding) => {
  const { unpassed, verdicts } = await scoreReference({ flaws: [flaw] }, { only: ['userinfo/request', 'userinfo/sub'] })
  expect(unpassed).toEqual([expect.stringMatching(finding)])
  expect(verdicts['userinfo/sub/wrong']).toBe('pass')
})

test('an RP that drops such a response, and never shows UserInfo, gets no pass', async () => {
  const routes = (usual, { sessions }) => ({
    '/me': (ctx) => (sessions.userOf(ctx) ? show(ctx, 'Signed in as somebody') : usual['/me'](ctx)),
  })
  const only = ['userinfo/request/charset']
  const { verdicts } = await scoreReference({ routes, flaws: ['userinfo-bare-type-only'] }, { only })
  expect(verdicts).toEqual({ [only[0]]: 'skip' })
})
