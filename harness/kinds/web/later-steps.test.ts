import { expect, test } from 'vitest'
import { scoreReference } from '../../testing/reference.ts'
import { withSignUpForm } from '../../testing/sign-up-form.ts'

const then = [
  { click: 'text=Not there' },
  { fill: '[name=username]', value: '{preferred_username}' },
  { click: '[name=terms]' },
  { click: 'text=Create account' },
]
// biome-ignore lint/suspicious/noThenProperty: the config's key
const withSteps = (steps) => (origin) => ({ login: { url: `${origin}/login`, then: steps } })
const only = ['id-token/valid/plain', 'id-token/iss/wrong', 'id-token/aud/wrong']

const scoreWith = (form, options = {}, flaws = ['aud-unchecked']) =>
  scoreReference({ flaws, routes: withSignUpForm(form), config: withSteps(then) }, { only, workers: 1, ...options })

test.each(['http', 'browser'])('an app with a sign-up form gets its true score, by %s', async (driver) => {
  expect(Object.values((await scoreWith({}, { driver })).verdicts)).toEqual(['pass', 'pass', 'fail'])
})

test('an app that shows the form has accepted the token, though the form then fails', async () => {
  const { cases } = await scoreWith({ takes: ({ aud }) => aud === 'reference-rp' })
  expect(cases[only[2]]).toMatchObject({ verdict: 'fail', reason: expect.stringContaining('went on to the form') })
})

test('a valid login that gets no further than the form is no pass', async () => {
  const { verdicts } = await scoreWith({ takes: ({ sub }) => sub.length < 200 }, { only: ['id-token/valid/sub-255'] })
  expect(Object.values(verdicts)).not.toContain('pass')
})

test('an error page with an element of the steps is no acceptance', async () => {
  const { verdicts } = await scoreWith({ onError: 'That failed. <a href="/me">Create account</a>' })
  expect(Object.values(verdicts)).toEqual(['pass', 'pass', 'fail'])
})

test("the form is filled in after another browser's callback too", async () => {
  const flaws = ['login-found-by-state']
  const { verdicts } = await scoreWith({}, { only: ['callback/binding/other-browser'] }, flaws)
  expect(Object.values(verdicts)).toEqual(['fail'])
})

test.each([
  [{ fill: '#name' }, '"login.then[0]" must have either "click", or "fill" and "value"'],
  [{ fill: '#name', value: '{username}' }, '"login.then[0].value" may hold only {sub}, {email}'],
])('the step %j is refused', async (step, message) => {
  await expect(scoreReference({ config: withSteps([step]) })).rejects.toThrow(message)
})
