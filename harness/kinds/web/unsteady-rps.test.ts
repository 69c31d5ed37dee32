import { describe, expect, test } from 'vitest'
import { show } from '../../../examples/reference-rp/web/pages.ts'
import { outcomeOf } from '../../../reports/outcome.ts'
import { scoreReference } from '../../testing/reference.ts'

const CLAIMS = ['id-token/iss', 'id-token/aud', 'id-token/exp']
const CHECKS_NONE = ['iss', 'aud', 'aud-trust', 'azp', 'exp', 'iat-window'].map((check) => `${check}-unchecked`)
const [VALID, SOUND, HOLE] = ['id-token/valid/aud-array', 'id-token/iss/wrong', 'id-token/exp/past']
const TRUE_SCORE = { [VALID]: 'pass', [SOUND]: 'pass', [HOLE]: 'fail' }

/** The callback does all its work, and then fails if `isUnlucky` says so of the login's number and its claims. */
const failing =
  (isUnlucky, status = 500) =>
  (usual, { sessions }) => {
    let logins = 0
    return {
      async '/callback'(ctx) {
        await usual['/callback'](ctx)
        const claims = ctx.status === 303 ? [...sessions.users.values()].at(-1).identity : undefined
        if (!isUnlucky(++logins, claims)) return
        ctx.remove('set-cookie')
        ctx.remove('location')
        show(ctx, 'Something went wrong', status)
      },
    }
  }

const scoreWith = (routes, options) =>
  scoreReference(
    { flaws: ['exp-unchecked'], routes },
    { only: Object.keys(TRUE_SCORE), confirm: undefined, ...options },
  )
const triesOf = ({ cases }) => Object.values(cases).map(({ tries }) => tries)
const once = (holds) => {
  let seen = 0
  return (_login, claims) => claims && holds(claims) && ++seen === 1
}
const isExpired = ({ exp }) => exp < Date.now() / 1000

describe('on a steady RP', () => {
  test.each([
    [undefined, 2],
    [1, 1],
    [3, 3],
  ])('with confirm %s, a refusal is tried %i times and an acceptance once', async (confirm, tries) => {
    const scored = await scoreWith(undefined, { confirm })
    expect([scored.verdicts, triesOf(scored)]).toEqual([TRUE_SCORE, [1, tries, 1]])
    expect([scored.target.unsteady, scored.result.selection.confirm]).toEqual([undefined, tries])
  })

  test('the second try comes after a valid login and a pause, and is of another person', async () => {
    const seen = []
    const routes = (usual) => ({
      async '/callback'(ctx) {
        await usual['/callback'](ctx)
        seen.push({ at: performance.now(), refused: ctx.status === 401 })
      },
    })
    const { cases } = await scoreWith(routes, { only: [SOUND] })
    const [first, second] = seen.filter(({ refused }) => refused)
    expect(second.at - first.at).toBeGreaterThan(250)
    expect(seen[seen.indexOf(first) + 1].refused).toBe(false)
    const subOf = ({ evidence }) => evidence.messages[0].sent['claims.sub']
    expect(subOf(cases[SOUND])).not.toBe(subOf((await scoreWith(routes, { only: [SOUND], confirm: 1 })).cases[SOUND]))
  })
})

test('an RP that checks nothing, and fails every seventh callback, gets no pass', async () => {
  const { verdicts, target } = await scoreReference(
    { flaws: CHECKS_NONE, routes: failing((login) => login > 8 && login % 7 === 0) },
    { only: CLAIMS, confirm: undefined },
  )
  expect(new Set(Object.values(verdicts))).toEqual(new Set(['fail', 'note']))
  expect(target.unsteady).toBe(true)
})

test('one acceptance decides, and then each refusal of the run is tried more often, and the report says so', async () => {
  const scored = await scoreWith(failing(once(isExpired)))
  expect([scored.verdicts, triesOf(scored)]).toEqual([TRUE_SCORE, [1, 8, 2]])
  expect(scored.cases[HOLE]).toMatchObject({ flaky: true, reason: expect.stringContaining('1 ended as accepted') })
  expect(scored.target.notes.join()).toMatch(/unsteady.*seen 8 times.*id-token\/exp\/past/)
  expect(outcomeOf(scored.result).detail).toContain('1 unsteady target')
})

test('a pass that was already confirmed is tried again when the RP turns unsteady later', async () => {
  const progress = { stage() {}, planned() {}, retrying() {}, done() {} }
  let state = 'steady'
  progress.finished = () => {
    if (state === 'steady') state = 'failing'
  }
  const stumblesOnce = () => {
    if (state !== 'failing') return false
    state = 'over'
    return true
  }
  const { cases } = await scoreWith(failing(stumblesOnce), { only: [SOUND, 'discovery/issuer/mismatch'], progress })
  expect(cases[SOUND]).toMatchObject({ verdict: 'pass', tries: 8 })
})

test('a valid case that is refused once is not blamed, and one that is always refused is', async () => {
  const hasArray = ({ aud }) => Array.isArray(aud)
  const only = [VALID]
  expect((await scoreWith(failing(once(hasArray)), { only })).cases[VALID]).toMatchObject({ verdict: 'pass', tries: 2 })
  const always = failing((_login, claims) => claims && hasArray(claims))
  expect((await scoreWith(always, { only })).cases[VALID]).toMatchObject({ verdict: 'fail', tries: 2 })
})

test('an RP that fails every third login, from the first, is scored', async () => {
  const { verdicts, target } = await scoreWith(failing((login) => login % 3 === 1))
  expect([verdicts, target.unsteady]).toEqual([TRUE_SCORE, true])
})

test.each(['http', 'browser'])('a session that comes late for the bad token alone is found, by %s', async (driver) => {
  // Each is written once the next login begins, which is after its own browser has looked.
  const routes = (usual, { sessions }) => {
    const late = new Map()
    return {
      async '/login'(ctx) {
        for (const [id, user] of late) sessions.users.set(id, user)
        await usual['/login'](ctx)
      },
      async '/callback'(ctx) {
        await usual['/callback'](ctx)
        const [id, user] = [...sessions.users].at(-1)
        if (ctx.status !== 303) {
          ctx.status = 303
          ctx.redirect('/me')
        } else if (isExpired(user.identity)) {
          late.set(id, user)
          sessions.users.delete(id)
        }
      },
    }
  }
  const { verdicts, cases } = await scoreWith(routes, { driver, workers: 1 })
  expect(verdicts).toEqual(TRUE_SCORE)
  expect(cases[HOLE].reason).toContain('came late')
})

test('two tries that showed nothing are not the last on an RP that turns out to be unsteady', async () => {
  let holes = 0
  const routes = failing((login, claims) => login === 12 || (claims && isExpired(claims) && ++holes <= 2), 502)
  const { cases } = await scoreWith(routes, { only: [HOLE] })
  expect(cases[HOLE]).toMatchObject({ verdict: 'fail', tries: 3 })
})

test('a 429 is waited out, and is never a refusal', async () => {
  let throttled = 0
  const twice = failing((_login, claims) => claims && isExpired(claims) && ++throttled <= 2, 429)
  expect((await scoreWith(twice, { confirm: 1 })).verdicts).toEqual(TRUE_SCORE)
  const { cases } = await scoreReference(
    { routes: failing((_login, claims) => !claims, 429), config: { timeouts: { page: 1 } } },
    { only: [SOUND], confirm: 1 },
  )
  expect(cases[SOUND]).toMatchObject({ verdict: 'inconclusive', reason: expect.stringContaining('throttling') })
})

test('a flaw that shows in one valid login is not undone by the next', async () => {
  let logins = 0
  const routes = (usual) => ({
    '/callback': (ctx) => usual['/callback'](ctx).then(() => logins++),
    async '/login'(ctx) {
      await usual['/login'](ctx)
      if (logins === 2) ctx.set('location', ctx.response.get('location').replace(/&(state|nonce|code_\w+)=[^&]*/g, ''))
    },
  })
  const { cases } = await scoreReference(
    { routes, flaws: ['state-unchecked', 'nonce-unchecked'], request: { code_challenge: null } },
    { only: ['request/csrf/protected'], confirm: 2 },
  )
  expect(cases['request/csrf/protected']).toMatchObject({ verdict: 'fail', tries: 1 })
})
