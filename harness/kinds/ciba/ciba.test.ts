import { setTimeout as sleep } from 'node:timers/promises'
import * as client from 'openid-client'
import { describe, expect, test } from 'vitest'
import { freePorts } from '../../../base/testing/ports.ts'
import { SETUPS } from '../../../suites/testing/setups.ts'
import { referenceConfig, SECRET, STATE, score, scoreReference } from '../../testing/reference.ts'

const { 'ciba-poll': polling, 'ciba-ping': pinged } = SETUPS
const only = ['id-token/aud/wrong']

const askedLater = (outcome) => (origin) => ({
  request: { url: `${origin}/orders?user={email}` },
  outcome: { url: `${origin}/order?id={answer.id}`, approved: 'Approved by', refused: 'Failed', ...outcome },
})

test('a library is scored through two functions', async () => {
  const [port] = await freePorts(1)
  let config
  const { verdicts, target } = await score(
    {
      kind: 'ciba',
      stateDir: STATE,
      issuer: `http://localhost:${port}`,
      client: { client_id: 'library', client_secret: SECRET },
      async start({ issuer, clientId, clientSecret }) {
        config = await client.discovery(new URL(issuer), clientId, clientSecret, undefined, {
          execute: [client.allowInsecureRequests],
        })
        return () => {}
      },
      async request({ sub }) {
        const started = await client.initiateBackchannelAuthentication(config, { scope: 'openid', login_hint: sub })
        return (await client.pollBackchannelAuthenticationGrant(config, started)).claims() ?? null
      },
    },
    { only: [...only, 'id-token/valid/pairwise', 'id-token/nonce/wrong', 'id-token/typ/access-token', 'callback'] },
  )
  expect([target.error, verdicts]).toEqual([
    undefined,
    {
      'id-token/valid/pairwise': 'skip',
      'id-token/aud/wrong': 'pass',
      'id-token/typ/access-token': 'note',
      'id-token/nonce/wrong': 'skip',
    },
  ])
})

describe('no pass for', () => {
  test('a request that stays pending', async () => {
    const routes = (usual) => ({
      '/order'(ctx) {
        usual['/order'](ctx)
        if (/aud check/.test(ctx.body)) ctx.body = 'pending'
      },
    })
    const config = (origin) => ({ ...askedLater()(origin), timeouts: { page: 2 } })
    const { cases } = await scoreReference({ ...polling, config, routes }, { only })
    expect(Object.values(cases)).toMatchObject([
      { verdict: 'inconclusive', reason: expect.stringContaining('Neither') },
    ])
  })

  test('a bad ping at a client that polls as well', async () => {
    const routes = (_usual, { ciba, polling }) => {
      ciba.waiting.set = (_id, { wake }) => wake()
      polling.intervalOf = () => 0.2
    }
    const { verdicts } = await scoreReference({ ...pinged, routes }, { only: ['ciba/ping/token-wrong'] })
    expect(Object.values(verdicts)).toEqual(['skip'])
  })
})

test('a denial that counts as approved is critical, and one more poll is not', async () => {
  const routes = (usual) => ({
    async '/ask'(ctx) {
      await usual['/ask'](ctx)
      if (ctx.body.includes('access_denied')) ctx.body = 'Approved by default'
    },
  })
  const impactOf = async (settings) =>
    Object.values((await scoreReference({ ...polling, ...settings }, { only: ['ciba/error/access-denied'] })).cases)[0]
      .impact
  expect([await impactOf({ routes }), await impactOf({ flaws: ['polls-through-errors'] })]).toEqual(['critical', 'low'])
})

test('a client that cannot read a fraction gets whole seconds', async () => {
  const routes = (_usual, { backchannel }) => {
    backchannel.isUsable = ({ interval }) => Number.isInteger(interval)
  }
  const { verdicts, target } = await scoreReference({ ...polling, routes }, { only })
  expect([Object.values(verdicts), target.notes.join()]).toEqual([['pass'], expect.not.stringContaining('fraction')])
})

const otherHint = (_usual, { backchannel }) => {
  backchannel.paramsFor = () => ({ scope: 'openid', login_hint: 'tel:+15550100' })
}

test.each([
  ['a wrong secret', { clientSecret: 'another' }, /at the authentication request: wrong client secret/],
  ['a hint of its own', { routes: otherHint }, /its hint names none of the users/],
  [
    'a URL that starts nothing',
    { config: (origin) => ({ request: { url: `${origin}/jwks?{email}` } }) },
    /at the start of the request: the app sent the OP no authentication request/,
  ],
  [
    'a text that never shows',
    { config: { outcome: { approved: 'Welcome' } } },
    /at the outcome: the app got valid tokens/,
  ],
  ['a text that an error has too', { config: { outcome: { approved: 'e' } } }, /ended in an error read as approved/],
])('the run says what is wrong with %s', async (_name, settings, cause) => {
  expect((await scoreReference({ ...polling, ...settings }, { only })).target.error).toMatch(cause)
})

test('a text for a refusal that shows while the user is slow stops the run', async () => {
  const routes = (usual) => ({
    async '/order'(ctx) {
      await sleep(250)
      usual['/order'](ctx)
    },
  })
  const { target } = await scoreReference({ ...polling, routes, config: askedLater({ refused: 'pending' }) }, { only })
  expect(target.error).toMatch(/already read as over/)
})

test.each([
  [{ request: { url: 'http://127.0.0.1/ask' } }, /must hold \{email\}/],
  [{ outcome: undefined }, /"outcome" is missing/],
  [{ outcome: { approved: 'yes', url: 'http://127.0.0.1/state' } }, /needs "outcome.refused"/],
  [{ client: { client_id: 'app' } }, /must authenticate/],
  [
    { client: { client_id: 'app', client_secret: SECRET, backchannel_token_delivery_mode: 'ping' } },
    /notification_endpoint/,
  ],
])('a config that cannot work is refused', async (change, message) => {
  const { config } = await referenceConfig(polling)
  await expect(score({ ...config, ...change })).rejects.toThrow(message)
})
