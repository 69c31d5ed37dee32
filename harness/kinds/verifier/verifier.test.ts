import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { withVerifierFlaws } from '../../../examples/reference-rp/flaws/all.ts'
import { assembleVerifier } from '../../../examples/reference-rp/verifier/parts.ts'
import { show } from '../../../examples/reference-rp/web/pages.ts'
import { resolveConfig } from '../../config/load.ts'
import { inMemory } from '../../files/data-file.ts'
import { withoutSecrets } from './redirects.ts'
import { AS_PLANTED, firstPage, SAMPLE, scoreVerifier, TEXTS } from './testing/verifiers.ts'
import { wordsOnlyIn } from './wording.ts'

const verdictsOf = async (settings) => {
  const { verdicts, target } = await scoreVerifier(settings)
  expect(target.error).toBeUndefined()
  return Object.values(verdicts)
}
const readsResult =
  (outcome = TEXTS) =>
  (origin) => ({ outcome: { ...outcome, url: `${origin}/result` } })

test('a finding shows the presentation decoded, with the defect marked', async () => {
  const id = 'sd-jwt/disclosures/unreferenced'
  const { cases } = await scoreVerifier({ flaws: ['disclosure-dropped-if-unreferenced'], only: [id] })
  const [{ name, sent, valid }] = cases[id].evidence.messages
  const disclosed = (fields) =>
    Object.entries(fields).flatMap(([field, value]) => (field.startsWith('disclosure') ? value[1] : []))
  expect([name, disclosed(valid), disclosed(sent)]).toEqual([
    'sdJwt',
    ['given_name', 'family_name', 'address'],
    ['given_name', 'family_name', 'address', 'shoe_size'],
  ])
  expect(cases[id].evidence.exchange.map(({ from, to }) => `${from} ${to}`)).toEqual([
    'browser rp',
    'wallet rp',
    'browser rp',
  ])
})

test("a redirect to the wallet's scheme needs no browser", async () => {
  expect(await verdictsOf({ routes: firstPage((link, ctx) => void ctx.redirect(link)) })).toEqual(AS_PLANTED)
})

test('a library is scored through its function', async () => {
  let parts
  const config = {
    request: undefined,
    outcome: undefined,
    async start(credentials) {
      parts = withVerifierFlaws(assembleVerifier({ port: 1, ...credentials }), SAMPLE.flaws)
      return () => {}
    },
    async verify(present) {
      const transaction = await parts.requests.begin()
      const outcome = await parts.responses.settle(transaction, await present(await parts.requests.linkTo(transaction)))
      return outcome.status === 'verified' && outcome.claims
    },
  }
  expect(await verdictsOf({ config })).toEqual(AS_PLANTED)
})

describe('no false pass', () => {
  /** Changes what response_uri does around the usual checks. */
  const responding = (around) => (usual, parts) => ({
    '/response': (ctx) => around(() => usual['/response'](ctx), ctx, parts),
  })

  test('for a verifier that answers 400 and goes on all the same', async () => {
    const routes = responding(async (usual, ctx) => {
      await usual()
      ctx.status = 400
    })
    expect(await verdictsOf({ routes, isCrossDevice: true, config: readsResult() })).toEqual(AS_PLANTED)
  })

  test('for one whose result comes late, and that has no words for a refusal', async () => {
    const routes = (_usual, { user }) => {
      const since = new WeakMap()
      return {
        '/result': (ctx) => {
          const transaction = user.transactionOf(ctx)
          const outcome = user.outcomeOf(transaction)
          if (outcome.status === 'verified' && !since.has(transaction)) since.set(transaction, Date.now())
          show(ctx, Date.now() - since.get(transaction) > 400 ? user.textOf(outcome) : 'Waiting')
        },
      }
    }
    expect(
      await verdictsOf({ routes, isCrossDevice: true, config: readsResult({ approved: TEXTS.approved }) }),
    ).toEqual(AS_PLANTED)
  })

  test('for one that shows the claims under other words', async () => {
    const routes = (_usual, { user, responses }) => {
      const textOf = user.textOf.bind(user)
      const settle = responses.settle.bind(responses)
      responses.settle = async (transaction, params) =>
        Object.assign(await settle(transaction, params), { isBound: !String(params.vp_token).includes('~"') })
      user.textOf = (outcome) =>
        outcome.isBound === false ? textOf(outcome).replace('Verified:', 'Hello,') : textOf(outcome)
      return {}
    }
    const { cases } = await scoreVerifier({
      routes,
      flaws: ['kb-if-present'],
      config: { outcome: { approved: TEXTS.approved } },
    })
    expect(cases['sd-jwt/key-binding/missing']).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringContaining('claims of the presentation show'),
    })
  })

  test('for one that refuses every claim that it did not ask for', async () => {
    const routes = (_usual, { user }) => {
      const textOf = user.textOf.bind(user)
      user.textOf = (outcome) =>
        outcome.claims?.employer || outcome.claims?.spoken_languages ? 'Not verified: too much' : textOf(outcome)
      return {}
    }
    const only = ['sd-jwt/valid/array-elements', 'sd-jwt/disclosures/name-clash', 'sd-jwt/disclosures/reserved-name']
    expect(await verdictsOf({ routes, flaws: ['disclosure-overwrites-claim'], only })).toEqual(['skip', 'fail', 'skip'])
  })

  test('for one that gives the result without the response code, though its first page never asks', async () => {
    expect(await verdictsOf({ flaws: ['vp-result-without-code'], only: ['vp/session/not-redirected'] })).toEqual([
      'fail',
    ])
  })

  test('for one whose proxy answers for it', async () => {
    const routes = responding(async (usual, ctx, { transactions }) => {
      await usual()
      if (transactions.by('handle', ctx.query.transaction)?.outcome.reason?.includes('binding')) ctx.status = 502
    })
    const { cases } = await scoreVerifier({ routes, flaws: [] })
    expect(cases['sd-jwt/key-binding/missing']).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringContaining('502'),
    })
  })
})

test.each([
  [false, 'pass'],
  [true, 'warn'],
])('with refusesRevoked %s, to fetch the list and go on is a %s', async (refusesRevoked, verdict) => {
  const routes = (_usual, { statusLists }) => {
    const check = statusLists.check.bind(statusLists)
    statusLists.check = (...args) => check(...args).catch(() => {})
    return {}
  }
  expect(await verdictsOf({ routes, config: { refusesRevoked }, only: ['sd-jwt/status/revoked'] })).toEqual([verdict])
})

describe('a failed calibration names the step and the cause', () => {
  const timeouts = { page: 0.4 }
  test.each([
    [
      'no request',
      { routes: firstPage(() => 'Welcome') },
      /at finding the request: no request for a wallet.*shows "Reference RP\s+Welcome"/s,
    ],
    [
      'another host',
      {
        routes: firstPage(() => '<a href="openid4vp://?client_id=x&amp;request_uri=https://verifier.invalid/r">Go</a>'),
      },
      /at reading the request: it names https:\/\/verifier.invalid\/r, and the wallet goes only to/,
    ],
    [
      'another issuer',
      { issuer: 'https://issuer.invalid' },
      /at reading the outcome: "Verified:".*OIDC_TRUST_ANCHOR_FILE.*Not verified/s,
    ],
    [
      'a name with no value',
      { config: (origin) => ({ timeouts, outcome: { ...TEXTS, url: `${origin}/none?id={id}` } }) },
      /has a value for \{id\}/,
    ],
    ['another text', { config: { timeouts, outcome: { approved: 'Verified!' } } }, /The claims do show/],
    [
      'an API with no method',
      { config: (origin) => ({ request: { url: `${origin}/transactions` } }) },
      /give "request" a method/,
    ],
    ['no way to the result', { isCrossDevice: true, config: { timeouts } }, /set "outcome.url"/],
    [
      'a text that is always there',
      { config: { outcome: { approved: 'Reference RP' } } },
      /no wallet had answered already read as approved/,
    ],
    [
      'a text that a refusal has too',
      { config: { outcome: { approved: 'erified' } } },
      /nonsense for a presentation read as approved/,
    ],
  ])('%s', async (_, settings, message) => {
    const { target, verdicts } = await scoreVerifier(settings)
    expect(target.error).toMatch(message)
    expect(new Set(Object.values(verdicts))).toEqual(new Set(['inconclusive']))
  })

  test('one result for all browsers', async () => {
    let last = 'Waiting'
    const routes = (_usual, { user }) => ({
      '/result': async (ctx) => {
        await sleep(1)
        const text = user.textOf(user.outcomeOf(user.transactionOf(ctx)))
        if (text !== 'Waiting') last = text
        show(ctx, last)
      },
    })
    expect((await scoreVerifier({ routes, isCrossDevice: true, config: readsResult() })).target.error).toMatch(
      /for that request alone/,
    )
  })
})

test('the plan has the modules of its format, and says what the official suite would still fail', async () => {
  const { plan } = (await scoreVerifier({ flaws: [], query: 'mdl', only: [], options: { plan: 'vp' } })).target
  const required = plan.modules.filter((it) => it.required)
  expect(required.map(({ name }) => name.replace('oid4vp-1final-verifier-', ''))).toEqual([
    'happy-flow',
    'invalid-session-transcript',
  ])
  expect([plan.ready, required[0].changes]).toEqual([false, [expect.stringContaining('https')]])
})

test.each([
  [{}, '"request" is missing'],
  [{ request: { url: 'http://127.0.0.1:1/' } }, '"outcome" is missing'],
  [{ request: { url: 'http://127.0.0.1:1/', method: 'POST' }, outcome: TEXTS }, 'needs "outcome.url"'],
  [{ request: () => {}, outcome: TEXTS }, 'goes in "verify"'],
  [{ verify: () => {} }, 'needs a function for "start"'],
  [
    { request: { url: 'http://127.0.0.1:1/' }, outcome: TEXTS, login: { url: 'http://127.0.0.1:1/' } },
    'no place in the target of a verifier',
  ],
])('the config %j is refused', (keys, message) => {
  expect(() => resolveConfig(inMemory({ kind: 'verifier', ...keys }, 'test'), '.')).toThrow(message)
})

test('init takes words that no other page has, and none that belong to one person or one time', () => {
  const texts = ['Shop\nAge verified for Ada at 10:15', 'Shop\nAge verified for Ben at 10:15']
  expect(wordsOnlyIn(texts, ['Shop\nScan this', 'Shop\nAge not verified'])).toBe('Age verified for')
  expect(wordsOnlyIn(['verified'], ['not verified'])).toBeUndefined()
})

test.each([
  ['https://a.example/verification?response_code=aaaaaaaaaa&lang=de', 'https://a.example/verification?lang=de'],
  ['https://a.example/verification/aaaaaaaaaa#code=bbbbbbbbbb', 'https://a.example/verification'],
  ['https://a.example/verification?id=known-to-the-browser', 'https://a.example/verification?id=known-to-the-browser'],
])('without its secrets, %s is %s', (url, expected) => {
  expect(withoutSecrets(url, 'known-to-the-browser https://a.example/verification?response_code=zzzzzzzzzz')).toBe(
    expected,
  )
})
