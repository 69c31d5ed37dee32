import { expect, test } from 'vitest'
import { show } from '../../../examples/reference-rp/web/pages.ts'
import { scoreReference } from '../../testing/reference.ts'

const [SOUND, HOLE] = ['id-token/iss/wrong', 'id-token/exp/past']
const isBrowser = (ctx) => ctx.get('user-agent').includes('Headless')

/** `refusals` says by which client each refused callback came. */
async function scoreWith(id, change = () => ({})) {
  const refusals = []
  const routes = (usual, parts) => {
    const changed = { ...usual, ...change(usual, parts) }
    return {
      ...changed,
      async '/callback'(ctx) {
        await changed['/callback'](ctx)
        if (ctx.status !== 303) refusals.push(isBrowser(ctx) ? 'browser' : 'http')
      },
    }
  }
  const options = { only: [id], driver: 'browser', confirm: 2 }
  const { verdicts, target } = await scoreReference({ flaws: ['exp-unchecked'], routes }, options)
  return { verdict: verdicts[id], refusals: refusals.join(), isUnsteady: target.unsteady === true }
}

const afterRefusal = (act) => (usual) => ({
  async '/callback'(ctx) {
    await usual['/callback'](ctx)
    if (ctx.status === 401) act(ctx)
  },
})

test.each([
  ['is the same for both drivers', undefined, 'browser,http'],
  [
    'turns away all but browsers',
    (usual) => ({ '/login': (ctx) => (isBrowser(ctx) ? usual['/login'](ctx) : show(ctx, 'No robots', 403)) }),
    'browser,browser',
  ],
  [
    'refuses another client in another way',
    afterRefusal((ctx) => isBrowser(ctx) || show(ctx, 'No robots', 403)),
    'browser,http,browser',
  ],
  [
    'has script at work on its error page',
    afterRefusal((ctx) => show(ctx, `Sorry<script>fetch('/jwks')</script>`, 401)),
    'browser,browser',
  ],
])('the refusal of an app that %s is confirmed', async (_name, change, refusals) => {
  expect(await scoreWith(SOUND, change)).toEqual({ verdict: 'pass', refusals, isUnsteady: false })
})

test('a hole that the browser missed by chance is found over HTTP', async () => {
  const change = (usual, { sessions }) => ({
    async '/callback'(ctx) {
      await usual['/callback'](ctx)
      if (!isBrowser(ctx) || [...sessions.users.values()].at(-1).identity.exp > Date.now() / 1000) return
      ctx.remove('set-cookie')
      ctx.remove('location')
      show(ctx, 'Login refused', 401)
    },
  })
  expect(await scoreWith(HOLE, change)).toEqual({ verdict: 'fail', refusals: 'browser', isUnsteady: true })
})

test('a refusal over HTTP counts only while valid logins work over HTTP', async () => {
  let isBanned = false
  const change = (usual) => ({
    async '/callback'(ctx) {
      if (isBanned && !isBrowser(ctx)) return show(ctx, 'Login refused', 401)
      await usual['/callback'](ctx)
      isBanned ||= ctx.status === 401 && !isBrowser(ctx)
    },
  })
  const { verdict, refusals } = await scoreWith(SOUND, change)
  expect([verdict, refusals]).toEqual(['pass', `browser,http,http${',browser'.repeat(7)}`])
})
