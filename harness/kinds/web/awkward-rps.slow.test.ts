import { describe, expect, test } from 'vitest'
import { paramsOf, show } from '../../../examples/reference-rp/web/pages.ts'
import { exitCodeOf } from '../../../reports/outcome.ts'
import { referenceConfig, score, scoreReference } from '../../testing/reference.ts'
import { whileRunning } from '../../testing/running.ts'

// Each RP below checks iss and nonce, and not exp. So a true score has a refusal, an acceptance, and a refusal again.
const only = ['id-token/valid/plain', 'id-token/iss/wrong', 'id-token/exp/past', 'id-token/nonce/wrong']
const TRUE_SCORE = { [only[0]]: 'pass', [only[1]]: 'pass', [only[2]]: 'fail', [only[3]]: 'pass' }
const flaws = ['exp-unchecked']

const onRefusal =
  (react) =>
  (usual, { sessions }) => ({
    async '/callback'(ctx) {
      await usual['/callback'](ctx)
      if (ctx.status === 401) await react(ctx, sessions)
    },
  })

const scoreWith = (routes, config = {}, options = {}) => scoreReference({ flaws, routes, config }, { only, ...options })
const learning = { signedIn: undefined }

describe.each(['http', 'browser'])('with the %s driver, an RP', (driver) => {
  test.each([
    ['refuses with a 500', onRefusal((ctx) => show(ctx, 'Internal Server Error', 500))],
    ['refuses with a 200 error page', onRefusal((ctx) => show(ctx, 'Sorry.'))],
    ['refuses with a 401 and no body', onRefusal((ctx) => Object.assign(ctx, { body: '', status: 401 }))],
    ['refuses by going back to the OP in a loop', onRefusal((ctx) => ctx.redirect('/login'))],
    [
      'sends a signed-out user from its page to the OP',
      (usual, { sessions }) => ({
        '/me': (ctx) => (sessions.userOf(ctx) ? usual['/me'](ctx) : ctx.redirect('/login')),
      }),
    ],
  ])('that %s gets its true score', async (_name, routes) => {
    expect((await scoreWith(routes, {}, { driver })).verdicts).toEqual(TRUE_SCORE)
  })

  test('that starts its login with a click gets its true score', async () => {
    const { verdicts } = await scoreWith(
      undefined,
      (origin) => ({ login: { url: `${origin}/`, click: 'text=Sign in' } }),
      { driver },
    )
    expect(verdicts).toEqual(TRUE_SCORE)
  })

  test('that starts its login with an auto-submitted POST to the OP gets its true score', async () => {
    const routes = (usual) => ({
      async '/login'(ctx) {
        await usual['/login'](ctx)
        const url = new URL(ctx.response.get('location'))
        const inputs = [...url.searchParams].map(
          ([name, value]) => `<input type="hidden" name="${name}" value="${value}">`,
        )
        ctx.remove('location')
        show(
          ctx,
          `<form method="post" action="${url.origin}${url.pathname}">${inputs.join('')}</form><script>document.forms[0].submit()</script>`,
        )
      },
    })
    expect((await scoreWith(routes, {}, { driver })).verdicts).toEqual(TRUE_SCORE)
  })

  test('that shows an error and signs the user in anyway is caught', async () => {
    const { verdicts } = await scoreReference(
      { flaws: ['session-survives-error'], config: learning },
      { only: ['id-token/iss/wrong'], driver },
    )
    expect(verdicts).toEqual({ 'id-token/iss/wrong': 'fail' })
  })

  test('that drops the connection on a bad token gets no pass for it', async () => {
    const { verdicts } = await scoreWith(
      onRefusal((ctx) => ctx.req.socket.destroy()),
      {},
      { driver, only: only.slice(0, 3) },
    )
    expect(Object.values(verdicts)).not.toContain('skip')
    expect(verdicts).toMatchObject({ 'id-token/iss/wrong': 'inconclusive', 'id-token/exp/past': 'fail' })
  })

  test('that hangs on a bad token gets no pass for it', async () => {
    const { cases } = await scoreWith(
      onRefusal(() => new Promise(() => {})),
      { timeouts: { page: 3 } },
      { driver, only: only.slice(1, 3) },
    )
    expect(cases['id-token/iss/wrong']).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringMatching(/answer in 3 s/),
    })
    expect(cases['id-token/exp/past'].verdict).toBe('fail')
  })

  test.each([
    ['has no SameSite', ['login-cookie-unmarked'], 'warn'],
    ['is SameSite=None', [], 'pass'],
  ])('whose login cookie %s takes a late form_post as it would for a slow user', async (_name, flaws, verdict) => {
    const { verdicts } = await scoreReference(
      { flaws, request: { response_mode: 'form_post' } },
      { only: ['callback/valid/form-post', 'callback/valid/form-post-late'], driver },
    )
    expect(Object.values(verdicts)).toEqual(['pass', verdict])
  })

  test('whose login cookie is SameSite=Lax fails with form_post, as it does in production', async () => {
    const { target } = await scoreReference(
      { flaws: ['login-cookie-lax'], request: { response_mode: 'form_post' } },
      { only, driver },
    )
    expect(target.error).toMatch(/at the callback.*SameSite=None/s)
  })
})

describe('an RP that works by script', () => {
  const browser = { driver: 'browser' }
  const lateProfile =
    (delay) =>
    (_usual, { sessions }) => ({
      '/me': (ctx) =>
        show(
          ctx,
          `<p id="who">Loading</p><script>${delay}.then(() => fetch('/who')).then((r) => r.text()).then((t) => { who.textContent = t })</script>`,
        ),
      '/who': (ctx) =>
        Object.assign(ctx, {
          body: sessions.userOf(ctx) ? `Signed in as ${sessions.userOf(ctx).claims.name}` : 'Nobody',
        }),
    })

  test.each([
    ['a timer', 'new Promise((done) => setTimeout(done, 500))'],
    ['something that cannot be watched', 'document.body.animate([], 500).finished'],
  ])('and shows the user late, after %s, gets its true score', async (_name, delay) => {
    expect((await scoreWith(lateProfile(delay), {}, { ...browser, only: only.slice(1, 3) })).verdicts).toEqual({
      [only[1]]: 'pass',
      [only[2]]: 'fail',
    })
  })

  const finishesInPage =
    (keep) =>
    (_usual, { rp, sessions }) => ({
      '/callback': (ctx) =>
        show(
          ctx,
          `<p id="who">Wait</p><script>setTimeout(async () => { const r = await fetch('/finish' + location.search); const name = await r.text(); if (r.ok) { ${keep} } }, 200)</script>`,
        ),
      async '/finish'(ctx) {
        const user = await rp.finish(await paramsOf(ctx), sessions.takeLogin(ctx)).catch(() => undefined)
        Object.assign(ctx, { body: user?.claims.name ?? 'refused', status: user ? 200 : 401 })
      },
      '/me': (ctx) =>
        show(
          ctx,
          `<p id="who"></p><script>who.textContent = sessionStorage.user ? 'Signed in as ' + sessionStorage.user : 'Nobody'</script>`,
        ),
    })

  test('and keeps the session per tab gets its true score', async () => {
    expect((await scoreWith(finishesInPage('sessionStorage.user = name'), {}, browser)).verdicts).toEqual(TRUE_SCORE)
  })

  test('and polls for ever gets its true score', async () => {
    const routes = (usual) => ({
      '/poll': () => new Promise(() => {}),
      '/me'(ctx) {
        usual['/me'](ctx)
        ctx.body += `<script>fetch('/poll'); (function tick() { setTimeout(tick, 30) })()</script>`
      },
    })
    expect((await scoreWith(routes, { timeouts: { page: 4 } }, browser)).verdicts).toEqual(TRUE_SCORE)
  })

  test('in the implicit flow with a fragment gets its true score', async () => {
    const { verdicts } = await scoreReference(
      { flaws, request: { response_type: 'id_token', code_challenge: null } },
      { only, ...browser },
    )
    expect(verdicts).toEqual(TRUE_SCORE)
  })

  test('is sent to the browser driver by the http driver', async () => {
    const { target, result } = await scoreWith(finishesInPage('sessionStorage.user = name'))
    expect(target.error).toContain('Use --driver browser')
    expect(exitCodeOf(result)).toBe(2)
  })

  test('can be driven and read by Playwright functions', async () => {
    const config = (origin) => ({
      login: (page) => page.goto(origin).then(() => page.getByRole('link', { name: 'Sign in' }).click()),
      signedIn: (page) => page.goto(`${origin}/me`).then(() => page.getByText('Signed in as').isVisible()),
    })
    expect((await scoreWith(undefined, config, browser)).verdicts).toEqual(TRUE_SCORE)
  })
})

describe('what an RP leaves out is skipped, and says what would make it apply:', () => {
  test.each([
    ['UserInfo', { userinfo: false }, 'userinfo/sub/wrong', 'calls UserInfo'],
    ['the JWKS', { flaws: ['signature-unchecked'] }, 'keys/rotation/announced', 'fetches the JWKS'],
    ['a nonce', { request: { nonce: null } }, 'id-token/nonce/wrong', 'sends nonce'],
    ['a state', { request: { state: null } }, 'callback/state/wrong', 'sends state'],
  ])('%s', async (_name, settings, id, reason) => {
    const { cases } = await scoreReference(settings, { only: [id, 'id-token/iss/wrong'] })
    expect(cases[id]).toMatchObject({ verdict: 'skip', reason: expect.stringContaining(reason) })
    expect(cases['id-token/iss/wrong'].verdict).toBe('pass')
  })

  test('signatures, when it is not known whether it has the JWKS from an earlier run', async () => {
    const { config } = await referenceConfig({ flaws: ['signature-unchecked'] })
    const { verdicts } = await whileRunning(config, (running) => score(running, { only: ['keys/rotation'] }))
    expect(Object.values(verdicts)).toEqual(['skip', 'skip'])
  })

  test('and a run in which nothing applied is no success', async () => {
    expect(exitCodeOf((await scoreReference({ userinfo: false }, { only: ['userinfo'] })).result)).toBe(2)
  })
})

describe('an RP that takes a token with no sub', () => {
  const withPage =
    (body) =>
    (usual, { sessions }) => ({
      '/me': (ctx) => (sessions.userOf(ctx) ? body(ctx, sessions.userOf(ctx).claims) : usual['/me'](ctx)),
    })
  const verdictWith = async (routes, config) =>
    (
      await scoreReference(
        { flaws: ['sub-unchecked'], userinfo: false, routes, config },
        { only: ['id-token/sub/missing'] },
      )
    ).verdicts['id-token/sub/missing']

  test.each([[{}], [learning]])('and shows "Signed in as undefined" is caught, with the config %j', async (config) => {
    expect(
      await verdictWith(
        withPage((ctx, { sub }) => show(ctx, `<p>Signed in as ${sub}</p>`)),
        config,
      ),
    ).toBe('fail')
  })

  test('and then fails to render its page gets no pass', async () => {
    expect(await verdictWith(withPage((ctx, { sub }) => show(ctx, `Signed in as ${sub.toUpperCase()}`)))).toBe(
      'inconclusive',
    )
  })

  test('and shows the sub with no words around it gets no pass', async () => {
    expect(
      await verdictWith(
        withPage((ctx, { sub }) => show(ctx, `<p>${sub}</p>`)),
        learning,
      ),
    ).toBe('inconclusive')
  })
})

describe('an RP with a memory', () => {
  test('that keeps an old session after a bad token is not taken to have accepted it', async () => {
    // The reference RP never ends a session on a refusal, and one worker uses one page for every login.
    expect((await scoreWith(undefined, {}, { driver: 'browser', workers: 1 })).verdicts).toEqual(TRUE_SCORE)
  })

  test('that refuses after two abandoned logins in one cookie jar gets its true score', async () => {
    const routes = (usual) => ({
      '/login'(ctx) {
        const begun = Number(ctx.cookies.get('begun') ?? 0)
        ctx.append('Set-Cookie', `begun=${begun + 1}`)
        return begun >= 2 ? show(ctx, 'Too many logins', 400) : usual['/login'](ctx)
      },
    })
    expect((await scoreWith(routes, {}, { driver: 'browser', workers: 1 })).verdicts).toEqual(TRUE_SCORE)
  })

  const locking = (isLockedBy) => (usual) => {
    let locked = false
    return {
      async '/callback'(ctx) {
        await usual['/callback'](ctx)
        locked ||= ctx.status === 401 && isLockedBy(ctx.body)
        if (!locked) return
        ctx.remove('set-cookie')
        ctx.remove('location')
        show(ctx, 'Locked', 403)
      },
    }
  }

  test('that refuses everything after a bad token gets no pass, and is restarted', async () => {
    const { verdicts, starts } = await scoreWith(
      locking(() => true),
      {},
      { workers: 1 },
    )
    expect(Object.values(verdicts)).toEqual(['pass', 'inconclusive', 'fail', 'inconclusive'])
    expect(starts).toHaveLength(3)
  })

  test('that one token of a batch locks is doubted for that token alone', async () => {
    const ids = [
      'id-token/iss/wrong',
      'id-token/iss/missing',
      'id-token/aud/wrong',
      'id-token/exp/past',
      'id-token/nonce/wrong',
    ]
    const { verdicts } = await scoreWith(
      locking((page) => page.includes('aud check')),
      {},
      { only: ids, workers: 1 },
    )
    expect(Object.values(verdicts)).toEqual(['pass', 'pass', 'inconclusive', 'fail', 'pass'])
  })

  test('that keeps one login for all browsers is run with one worker', async () => {
    const routes = (_usual, { sessions }) => {
      let last
      sessions.keepLogin = (_ctx, pending) => {
        last = pending
      }
      sessions.takeLogin = () => last
    }
    const { verdicts, target } = await scoreWith(routes, {}, { workers: 4 })
    expect(verdicts).toEqual(TRUE_SCORE)
    expect(target.notes.join()).toContain('one at a time')
    expect((await scoreWith(undefined, {}, { workers: 4 })).target.notes.join()).not.toContain('one at a time')
  })

  test('that stays up gives the same verdicts in a second run, with its caches warm', async () => {
    const { config } = await referenceConfig({ flaws })
    const options = { only: ['id-token/signature', 'id-token/alg-none', 'id-token/exp/past', 'keys', 'discovery'] }
    const [first, second] = await whileRunning(config, async (running) => [
      await score(running, options),
      await score(running, options),
    ])
    expect(second.verdicts).toEqual(first.verdicts)
    expect(first.unpassed).toEqual([expect.stringContaining('fail id-token/exp/past')])
    expect(first.verdicts).toMatchObject({
      'keys/rotation/announced': 'pass',
      'keys/rotation/sudden': 'skip',
      'discovery/issuer/mismatch': 'skip',
    })
  })
})

describe('a signed-in check', () => {
  test.each([
    ['always holds', { text: 'Reference RP' }, /always reads as signed in.*Seen: .*Not signed in/s],
    ['never holds', { text: 'Welcome back' }, /never reads as signed in.*Seen: .*Signed in as/s],
    ['is a status that every page has', { status: 200 }, /always reads as signed in/],
  ])('that %s stops the run, and says what was on the page', async (_name, check, message) => {
    const { target, result, verdicts } = await scoreWith(undefined, (origin) => ({
      signedIn: { url: `${origin}/me`, ...check },
    }))
    expect(target.error).toMatch(message)
    expect(new Set(Object.values(verdicts))).toEqual(new Set(['inconclusive']))
    expect(exitCodeOf(result)).toBe(2)
  })

  test('by status is not fooled by a redirect to a login page', async () => {
    const routes = (usual, { sessions }) => ({
      '/me': (ctx) => (sessions.userOf(ctx) ? usual['/me'](ctx) : ctx.redirect('/')),
    })
    expect(
      (await scoreWith(routes, (origin) => ({ signedIn: { url: `${origin}/me`, status: 200 } }))).verdicts,
    ).toEqual(TRUE_SCORE)
  })

  test('finds out an RP with one session for all browsers', async () => {
    const routes = (_usual, { sessions }) => {
      sessions.userOf = () => [...sessions.users.values()].at(-1)
    }
    expect((await scoreWith(routes)).target.error).toContain('always reads as signed in')
  })
})

describe('for data that must not be used,', () => {
  const hidesUserinfo = (usual, { sessions }) => ({
    '/me': (ctx) => (sessions.userOf(ctx) ? show(ctx, 'Signed in as somebody') : usual['/me'](ctx)),
  })

  test.each(['userinfo/sub/wrong', 'refresh/id-token/sub-differs'])(
    'an RP that shows none is inconclusive on %s, and told what to show',
    async (id) => {
      const { cases } = await scoreReference(
        { routes: hidesUserinfo, flaws: ['userinfo-sub-unchecked', 'refresh-sub-unchecked'] },
        { only: [id] },
      )
      expect(cases[id]).toMatchObject({
        verdict: 'inconclusive',
        reason: expect.stringContaining('Show the name or email'),
      })
    },
  )
})

test('a 502 on the callback is a proxy with no RP behind it, and no refusal', async () => {
  const { verdicts } = await scoreWith(onRefusal((ctx) => show(ctx, 'Bad Gateway', 502)))
  expect(verdicts['id-token/iss/wrong']).toBe('inconclusive')
})
