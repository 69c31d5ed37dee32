import { expect, test } from 'vitest'
import { show } from '../../../examples/reference-rp/web/pages.ts'
import { SETUPS } from '../../../suites/testing/setups.ts'
import { scoreReference } from '../../testing/reference.ts'

const ID = 'logout/front-channel/valid'
const caseWith = async (routes, driver) =>
  (await scoreReference({ ...SETUPS.logout, routes }, { only: [ID], driver })).cases[ID]

const deletingCookie = (attributes) => () => ({
  '/front-channel-logout'(ctx) {
    ctx.set('set-cookie', `session=; Path=/; Max-Age=0; ${attributes}`)
    show(ctx, '')
  },
})

test.each([
  ['http', 'SameSite=Lax', 'warn'],
  ['browser', 'SameSite=Lax', 'warn'],
  ['http', 'SameSite=None; Secure', 'pass'],
  ['browser', 'SameSite=None; Secure', 'pass'],
])('with the %s driver, deleting the cookie as %s in the frame is a %s', async (driver, attributes, verdict) => {
  expect((await caseWith(deletingCookie(attributes), driver)).verdict).toBe(verdict)
})

test("a frame cannot clear the app's own storage, as in users' browsers", async () => {
  const routes = (usual, { sessions }) => ({
    async '/callback'(ctx) {
      await usual['/callback'](ctx)
      const name = JSON.stringify([...sessions.users.values()].at(-1).claims.name)
      ctx.remove('location')
      show(ctx, `<script>localStorage.user = ${name}; location = '/me'</script>`)
    },
    '/me': (ctx) =>
      show(ctx, `<script>document.write(localStorage.user ? 'Signed in as ' + localStorage.user : 'Nobody')</script>`),
    '/front-channel-logout': (ctx) => show(ctx, '<script>localStorage.clear()</script>'),
  })
  expect(await caseWith(routes, 'browser')).toMatchObject({ verdict: 'warn', reason: 'The user is still signed in.' })
})

test('the http driver blames no RP for a script that it did not run', async () => {
  const routes = (usual) => ({
    '/front-channel-logout': (ctx) => show(ctx, `<script>fetch('/end' + location.search)</script>`),
    '/end': usual['/front-channel-logout'],
  })
  expect(await caseWith(routes, 'http')).toMatchObject({
    verdict: 'inconclusive',
    reason: expect.stringContaining('Use --driver browser'),
  })
  expect((await caseWith(routes, 'browser')).verdict).toBe('pass')
})
