import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { paramsOf, show } from '../../../../examples/reference-rp/web/pages.ts'
import { scoreReference } from '../../../testing/reference.ts'
import { acceptSocket, onMessage } from '../../../testing/web-socket.ts'

// With one try each, so that no second try can hide a page that was misread.
const [SOUND, HOLE] = ['id-token/iss/wrong', 'id-token/exp/past']
const TRUE_SCORE = { [SOUND]: 'pass', [HOLE]: 'fail' }
const browser = { driver: 'browser' }

const scoreWith = (routes, config, options) =>
  scoreReference(
    { flaws: ['exp-unchecked'], routes, config: (origin) => ({ timeouts: { page: 3 }, ...config?.(origin) }) },
    { only: [SOUND, HOLE], workers: 1, ...options },
  )
const verdictsOf = async (...settings) => {
  const { verdicts, target } = await scoreWith(...settings)
  return target.error ?? verdicts
}

const isByHole = (user) => user?.identity.exp < Date.now() / 1000
const greeting = (user) => (user ? `Signed in as ${user.claims.name}` : 'This app is private.')

/** The session that the hole opens gets this in the place of its page, so many times. */
const inPlaceOfSession =
  (answer, times = Number.POSITIVE_INFINITY) =>
  (usual, { sessions }) => {
    let shown = 0
    return { '/me': (ctx) => (isByHole(sessions.userOf(ctx)) && shown++ < times ? answer(ctx) : usual['/me'](ctx)) }
  }

describe('a page that is neither signed in nor signed out', () => {
  const PAGES = [
    ['blank', (ctx) => Object.assign(ctx, { body: '<html></html>' })],
    ['half drawn', (ctx) => show(ctx, '')],
    ['a throttle that answers 200', (ctx) => show(ctx, 'Slow down, please.')],
  ]

  test.each(PAGES)('is inconclusive when it stays %s', async (_name, answer) => {
    expect((await scoreWith(inPlaceOfSession(answer))).cases[HOLE]).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringContaining('like no page that a signed-out user'),
    })
  })

  test.each([...PAGES, ['a 429', (ctx) => show(ctx, '', 429)]])(
    'is waited for when it is %s for a while',
    async (_name, answer) => {
      let loads = 0
      // The first load ends the login, and the next three are the readings.
      const routes = inPlaceOfSession((ctx) => (++loads === 1 ? show(ctx, '') : answer(ctx)), 4)
      expect(await verdictsOf(routes)).toEqual(TRUE_SCORE)
    },
  )

  test('is inconclusive when a function says no', async () => {
    const config = (origin) => ({
      timeouts: { page: 10 },
      signedIn: (page) => page.goto(`${origin}/me`).then(() => page.getByText('Signed in as').isVisible()),
    })
    expect(await verdictsOf(inPlaceOfSession(PAGES[0][1]), config, browser)).toEqual({
      [SOUND]: 'pass',
      [HOLE]: 'inconclusive',
    })
  })
})

describe('a page that gets its user late, now and then,', () => {
  const overSocket =
    ({ hello, text = greeting, lateMs }) =>
    (_usual, { sessions }) => ({
      '/me': (ctx) => show(ctx, `<p id="who"></p>${onMessage('/socket', 'who.textContent = data')}`),
      async '/socket'(ctx) {
        const [send, user] = [acceptSocket(ctx), sessions.userOf(ctx)]
        if (hello) send('')
        if (isByHole(user)) await sleep(lateMs)
        send(text(user))
      },
    })

  test.each([
    ['as the first message of a WebSocket', { lateMs: 1200 }],
    ['as a later message', { hello: true, lateMs: 1200 }],
    ['and shows nothing when signed out', { hello: true, lateMs: 400, text: (user) => (user ? greeting(user) : '') }],
  ])('%s gets its true score', async (_name, habit) => {
    expect(await verdictsOf(overSocket(habit), () => ({ timeouts: {} }), browser)).toEqual(TRUE_SCORE)
  })
})

test('an RP that always writes its session late gets its true score, and is not called unsteady', async () => {
  const routes = (usual, { sessions }) => ({
    async '/callback'(ctx) {
      await usual['/callback'](ctx)
      if (ctx.status !== 303) return
      const [id, user] = [...sessions.users].at(-1)
      sessions.users.delete(id)
      setTimeout(() => sessions.users.set(id, user), 200)
    },
  })
  const { verdicts, target } = await scoreWith(routes)
  expect([verdicts, target.unsteady]).toEqual([TRUE_SCORE, undefined])
})

describe('an RP with several signed-out pages gets its true score:', () => {
  const afterRefusal =
    (page, { stays }) =>
    (usual) => ({
      async '/callback'(ctx) {
        await usual['/callback'](ctx)
        if (ctx.status !== 401) return
        ctx.cookies.set('failure', encodeURIComponent(/Login refused: ([^<]*)/.exec(ctx.body)[1]))
        ctx.redirect('/')
      },
      '/me'(ctx) {
        const failure = ctx.cookies.get('failure')
        if (!failure) return usual['/me'](ctx)
        if (!stays) ctx.cookies.set('failure')
        page(ctx, decodeURIComponent(failure))
      },
    })
  const error = (ctx, why) => show(ctx, `<p>We could not sign you in: ${why}</p><p>Request ${crypto.randomUUID()}</p>`)
  const more = { only: [SOUND, HOLE, 'id-token/nonce/wrong'] }

  test.each([
    ['an error that shows once', afterRefusal(error, { stays: false })],
    ['an error that stays, with a message of its own for each defect', afterRefusal(error, { stays: true })],
    [
      'a login form with a message',
      afterRefusal((ctx, why) => show(ctx, `<p>${why}</p><p>Not signed in. <a>Sign in</a></p>`), { stays: true }),
    ],
  ])('%s', async (_name, routes) => {
    expect(await verdictsOf(routes, undefined, more)).toEqual({ ...TRUE_SCORE, 'id-token/nonce/wrong': 'pass' })
  })

  test('the error of an app that holds its session in memory', async () => {
    const routes = (_usual, { rp, sessions }) => ({
      '/': (ctx) => show(ctx, 'Please log in<script></script>'),
      '/me': (ctx) => ctx.redirect('/'),
      '/callback': (ctx) =>
        show(
          ctx,
          `<p id="who"></p><script>fetch('/finish' + location.search).then(async (r) => { who.textContent = await r.text() })</script>`,
        ),
      async '/finish'(ctx) {
        ctx.body = await rp
          .finish(await paramsOf(ctx), sessions.takeLogin(ctx))
          .then(greeting, ({ message }) => `Something is wrong: ${message}`)
      },
    })
    const config = () => ({ timeouts: {}, signedIn: (page) => page.getByText('Signed in as').isVisible() })
    expect(await verdictsOf(routes, config, browser)).toEqual(TRUE_SCORE)
  })
})

test('the page of a session with no user is not learned as an error page', async () => {
  const routes = (usual, { sessions }) => ({
    '/me'(ctx) {
      const user = sessions.userOf(ctx)
      if (!user) return usual['/me'](ctx)
      show(
        ctx,
        `<p>${user.claims.name ? greeting(user) : 'Guest'}</p><p>Your orders and your settings</p><a>Log out</a>`,
      )
    },
  })
  const only = ['callback/error/access-denied']
  const { verdicts } = await scoreReference({ routes, flaws: ['session-survives-error'] }, { only })
  expect(verdicts).toEqual({ [only[0]]: 'inconclusive' })
})
