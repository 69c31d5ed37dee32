import { expect, test } from 'vitest'
import { show } from '../../../examples/reference-rp/web/pages.ts'
import { SETUPS } from '../../../suites/testing/setups.ts'
import { scoreReference } from '../../testing/reference.ts'

const user = { sub: 'alice-1', email: 'alice@corp.example' }

/** It admits only that account, and a new login ends the one before. */
const routes = (usual, { sessions }) => ({
  async '/callback'(ctx) {
    await usual['/callback'](ctx)
    if (ctx.status !== 303) return
    const [id, newest] = [...sessions.users].at(-1)
    sessions.users.clear()
    if (newest.claims.sub === user.sub && newest.claims.email === user.email) return sessions.users.set(id, newest)
    ctx.remove('location')
    show(ctx, 'You are not on the list.', 403)
  },
})

test('an app that admits one user gets its true score, less the cases that take another', async () => {
  const flaws = ['exp-unchecked', 'sub-if-defined']
  const only = ['id-token/exp/past', 'id-token/sub', 'id-token/valid/pairwise', 'userinfo', 'refresh/id-token']
  const usual = await scoreReference({ flaws }, { only })
  const { cases, verdicts, target } = await scoreReference({ flaws, routes, config: { user } }, { only, workers: 6 })
  const changed = Object.keys(verdicts).filter((id) => verdicts[id] !== usual.verdicts[id])
  expect(changed.map((id) => id.split('/').slice(1).join('/'))).toEqual([
    'valid/pairwise',
    ...['sub/missing', 'sub/missing-in-userinfo-too', 'sub/empty', 'sub/not-a-string'],
    ...['sub/wrong', 'sub/suffix', 'sub/missing', 'id-token/sub-differs'],
  ])
  for (const id of changed)
    expect(cases[id]).toMatchObject({ verdict: 'skip', reason: expect.stringContaining('another user') })
  expect(verdicts['id-token/exp/past']).toBe('fail')
  expect(target.notes).toContain("Every login is the same user's, so the cases ran one at a time.")
})

test('with one user, a valid logout is no pass, since it may have ended every session', async () => {
  const config = (origin) => ({ ...SETUPS.logout.config(origin), user })
  const only = ['logout/back-channel/valid', 'logout/back-channel/iss-wrong']
  const { verdicts } = await scoreReference({ ...SETUPS.logout, config }, { only })
  expect(Object.values(verdicts)).toEqual(['skip', 'pass'])
})

test.each([
  [{}, '"user" must have a claim'],
  [{ mail: 'a@example.com' }, '"user.mail" is not a known key. Did you mean "email"?'],
])('the user %j is refused', async (given, message) => {
  await expect(scoreReference({ config: { user: given } })).rejects.toThrow(message)
})
