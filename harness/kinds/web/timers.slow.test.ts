import { expect, test } from 'vitest'
import { paramsOf, show } from '../../../examples/reference-rp/web/pages.ts'
import { scoreReference } from '../../testing/reference.ts'

// With one try each, so that no second try can hide a page that was read too early. The hole comes after two refusals.
const TRUE_SCORE = { 'id-token/iss/wrong': 'pass', 'id-token/aud/wrong': 'pass', 'id-token/exp/past': 'fail' }

async function verdictsOf(routes, only = Object.keys(TRUE_SCORE), flaws = ['exp-unchecked']) {
  const { verdicts, target } = await scoreReference({ flaws, routes }, { only, driver: 'browser', workers: 1 })
  return target.error ?? (target.unsteady ? target.notes : verdicts)
}

/** Its callback page shows `greeting`, and half a second later keeps the session, if there is one. */
const keepsLate =
  (greeting) =>
  (_usual, { rp, sessions }) => ({
    async '/callback'(ctx) {
      const user = await rp.finish(await paramsOf(ctx), sessions.takeLogin(ctx)).catch(() => undefined)
      const keep = 'setTimeout(() => { if (user) sessionStorage.user = user }, 500)'
      show(ctx, `<p>${greeting(user)}</p><script>user = "${user?.claims.name ?? ''}"; ${keep}</script>`)
    },
    '/me': (ctx) =>
      show(
        ctx,
        `<p id="who"></p><script>who.textContent = sessionStorage.user ? 'Signed in as ' + sessionStorage.user : 'Nobody is here'</script>`,
      ),
  })

test.each([
  ['does nothing after a refusal, and stores the session after an acceptance', () => 'One moment'],
  [
    'stores the session after the page has greeted the user',
    (user) => (user ? `Signed in as ${user.claims.name}` : ''),
  ],
])('a timer that %s is waited for', async (_name, greeting) => {
  expect(await verdictsOf(keepsLate(greeting))).toEqual(TRUE_SCORE)
})

test('a page that shows the user at once, and bad UserInfo after a timer, is read at its end', async () => {
  const routes = (usual, { sessions }) => ({
    '/me'(ctx) {
      const user = sessions.userOf(ctx)
      if (!user) return usual['/me'](ctx)
      const later = `setTimeout(() => { who.textContent = 'Signed in as ${user.claims.name}' }, 400)`
      show(ctx, `<p id="who">Signed in as ${user.identity.name}</p><script>${later}</script>`)
    },
  })
  const id = 'userinfo/sub/wrong'
  expect(await verdictsOf(routes, [id], ['userinfo-sub-unchecked'])).toEqual({ [id]: 'fail' })
})
