import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { paramsOf, show } from '../../../examples/reference-rp/web/pages.ts'
import { scoreReference } from '../../testing/reference.ts'
import { acceptSocket, onMessage } from '../../testing/web-socket.ts'

// With one try each, so that no second try can hide a login that was cut short.
const TRUE_SCORE = { 'id-token/iss/wrong': 'pass', 'id-token/exp/past': 'fail', 'callback/state/wrong': 'warn' }
const only = Object.keys(TRUE_SCORE)

async function verdictsOf(routes, config, driver = 'browser') {
  const flaws = ['exp-unchecked', 'state-unchecked']
  const { verdicts, target } = await scoreReference({ flaws, routes, config }, { only, driver, workers: 1 })
  return target.error ?? (target.unsteady ? target.notes : verdicts)
}

const byButton = (origin) => ({ login: { url: `${origin}/start`, click: 'text=Sign in' } })

describe('an RP gets its true score when its login', () => {
  const inPopup = (afterwards, watching = '') => {
    let logins = 0
    return (usual) => ({
      '/start': (ctx) => show(ctx, `<button onclick="popup = window.open('/login'); ${watching}">Sign in</button>`),
      async '/callback'(ctx) {
        await usual['/callback'](ctx)
        if (++logins > 2) await sleep(600)
        if (ctx.status === 303) ctx.redirect('/done')
      },
      '/done': (ctx) => show(ctx, `<script>${afterwards}</script>`),
    })
  }

  test('is in a popup, and is slow after calibration', async () => {
    expect(await verdictsOf(inPopup('opener.location.reload(); close()'), byButton)).toEqual(TRUE_SCORE)
  })

  test('is in a popup whose result the opener has to collect', async () => {
    const collects =
      "setInterval(() => { try { popup.code && fetch('/finish' + popup.code).then(() => popup.close()); popup.code = '' } catch {} }, 30)"
    const routes = (usual) => ({
      ...inPopup('', collects)(usual),
      '/callback': (ctx) => show(ctx, '<script>code = location.search</script>'),
      '/finish': usual['/callback'],
    })
    expect(await verdictsOf(routes, byButton)).toEqual(TRUE_SCORE)
  })

  test('starts a while after the click, on a word from the server', async () => {
    const routes = () => ({
      '/start': (ctx) =>
        show(
          ctx,
          `<button onclick="document.body.animate([], 500).onfinish = () => { location = '/login' }">Sign in</button>`,
        ),
    })
    expect(await verdictsOf(routes, byButton)).toEqual(TRUE_SCORE)
  })

  test('is finished over a WebSocket, while the page seems at rest', async () => {
    const routes = (_usual, { rp, sessions }) => {
      const finished = new Map()
      return {
        '/callback': (ctx) => show(ctx, `<p>Wait</p>${onMessage('/socket', "if (data !== 'hello') location = data")}`),
        async '/socket'(ctx) {
          const send = acceptSocket(ctx)
          send('hello')
          await sleep(300)
          const user = await rp.finish(await paramsOf(ctx), sessions.takeLogin(ctx)).catch(() => undefined)
          await sleep(150)
          finished.set(ctx.query.code, user)
          send(`/enter?code=${ctx.query.code}`)
        },
        '/enter'(ctx) {
          if (finished.get(ctx.query.code)) sessions.start(ctx, finished.get(ctx.query.code))
          ctx.redirect('/me')
        },
      }
    }
    expect(await verdictsOf(routes)).toEqual(TRUE_SCORE)
  })

  test('starts from a button in a frame', async () => {
    const routes = () => ({
      '/start': (ctx) => show(ctx, '<iframe src="/widget"></iframe>'),
      '/widget': (ctx) => show(ctx, '<a href="/login" target="_top">Sign in</a>'),
    })
    expect(await verdictsOf(routes, byButton)).toEqual(TRUE_SCORE)
  })

  test.each(['http', 'browser'])('shows in a frame, with the %s driver', async (driver) => {
    const routes = () => ({
      '/me': (ctx) => show(ctx, '<iframe src="/"></iframe><iframe hidden src="/decoy"></iframe>'),
      '/decoy': (ctx) => show(ctx, 'Signed in as nobody'),
    })
    expect(await verdictsOf(routes, {}, driver)).toEqual(TRUE_SCORE)
  })
})

test('a page that gets no WebSocket has locked a valid user out, and shows nothing of a defect', async () => {
  const connect = `const connect = () => Object.assign(new WebSocket('ws://' + location.host + '/socket'), {
    onmessage: ({ data }) => { document.body.innerText = data }, onerror: () => setTimeout(connect, 100) }); connect()`
  const routes = (_usual, { sessions }) => ({
    '/me': (ctx) => show(ctx, `<script>${connect}</script>`),
    '/socket'(ctx) {
      const user = sessions.userOf(ctx)
      if (user?.identity.groups || user?.identity.exp < Date.now() / 1000) ctx.throw(431)
      acceptSocket(ctx)(user ? `Signed in as ${user.claims.name}` : 'Nobody is here')
    },
  })
  const { verdicts } = await scoreReference(
    { flaws: ['exp-unchecked'], routes, config: { timeouts: { page: 3 } } },
    { only: ['id-token/tolerance/large', 'id-token/exp/past'], driver: 'browser' },
  )
  expect(Object.values(verdicts)).toEqual(['note', 'inconclusive'])
})
