import { expect, test } from 'vitest'
import { scoreReference } from '../../harness/testing/reference.ts'
import { SETUPS } from '../testing/setups.ts'

const only = ['mix-up/code']

test('a leaked code is a finding, though the login then fails', async () => {
  const routes = (_usual, { sessions }) => {
    const start = sessions.start.bind(sessions)
    // Stands for a nonce that ends each login which went astray.
    sessions.start = (ctx, user) => (ctx.query.iss === user.identity.iss ? start(ctx, user) : undefined)
  }
  const settings = { ...SETUPS['two-providers'], flaws: ['callback-iss-unchecked'], routes }
  const { cases } = await scoreReference(settings, { only: ['mix-up/code/redirected'] })
  expect(Object.values(cases)).toMatchObject([{ verdict: 'fail', impact: 'high' }])
})

test('a redirect URI for each provider is a defence of its own', async () => {
  const { verdicts } = await scoreReference({ ...SETUPS['two-callbacks'], flaws: ['callback-iss-unchecked'] }, { only })
  expect(Object.values(verdicts)).toEqual(['pass', 'pass', 'pass', 'skip'])
})

test.each([
  ['/login', /in the login of "secondLogin", the RP made it to the first provider/],
  ['/me', /never reached the OP.*"secondLogin" must start a login/s],
])('a secondLogin of %s stops the run, and says why', async (path, cause) => {
  const { target } = await scoreReference({ config: (origin) => ({ secondLogin: { url: origin + path } }) }, { only })
  expect(target.error).toMatch(cause)
})
