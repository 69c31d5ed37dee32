import { decodeJwt } from 'jose'
import { describe, expect, onTestFinished, test } from 'vitest'
import { serve } from '../../../examples/reference-rp/web/server.ts'
import { TOKEN_EXCHANGE } from '../../../mock-op/messages/client.ts'
import { authorize, CLIENT, redeem, startOp } from '../../../mock-op/testing/plain-login.ts'
import { referenceConfig, score } from '../../testing/reference.ts'

const audience = 'https://api.example.com'
const only = ['access-token/jwt/valid', 'access-token/jwt/aud-wrong', 'access-token/jwt/expired']

/** An API that looks at aud and nothing else. */
async function scoreApi(refuse, { allow = { status: 200, body: 'orders' }, ...more } = {}) {
  const { config } = await referenceConfig({ audience })
  const orders = (ctx) => {
    const token = ctx.get('authorization').split(' ')[1]
    if (!token) return Object.assign(ctx, more.bare ?? { status: 401 })
    return decodeJwt(token).aud === audience ? Object.assign(ctx, allow) : refuse(ctx)
  }
  return score(
    { ...config, allowedText: more.allowedText, start: () => serve(new URL(config.url).port, { '/orders': orders }) },
    { only },
  )
}

const answer = (response) => (ctx) => Object.assign(ctx, response)

test.each([
  ['a 403', answer({ status: 403 }), 'pass'],
  ['a 500, which may come from behind the check', answer({ status: 500 }), 'inconclusive'],
  ['a dropped connection', (ctx) => ctx.socket.destroy(), 'inconclusive'],
])('for %s the verdict is %#', async (_name, refuse, verdict) => {
  expect(Object.values((await scoreApi(refuse)).verdicts)).toEqual(['pass', verdict, 'fail'])
})

test('an API that refuses with a 200 needs allowedText, and is then scored', async () => {
  const bare = { status: 200, body: 'errors' }
  expect((await scoreApi(answer(bare), { bare })).target.error).toMatch(/lets in a call with no token.*allowedText/s)
  expect(Object.values((await scoreApi(answer(bare), { bare, allowedText: 'orders' })).verdicts)).toEqual([
    'pass',
    'pass',
    'fail',
  ])
})

test('an API that refuses everything is not scored', async () => {
  const { target } = await scoreApi(answer({ status: 401 }), { allow: { status: 401, body: 'no such issuer' } })
  expect(target.error).toMatch(/A call with a valid token failed.*Seen: The API answered 401: no such issuer/s)
})

describe('the mock OP', () => {
  async function withTokens(grant_types) {
    const op = await startOp({ grant_types })
    onTestFinished(() => op.stop())
    const login = op.openLogin('user')
    const { access_token } = await redeem(op.issuer, (await authorize(op.issuer, login.id)).code)
    const exchange = (subject_token, more) =>
      redeem(op.issuer, '', {
        grant_type: TOKEN_EXCHANGE,
        subject_token,
        subject_token_type: 'urn:ietf:params:oauth:token-type:access_token',
        ...more,
      })
    const introspect = async (token, client_secret = CLIENT.client_secret) =>
      (
        await fetch(`${op.issuer}/introspect`, {
          method: 'POST',
          body: new URLSearchParams({ token, client_id: 'app', client_secret }),
        })
      ).json()
    return { sub: login.persona.sub, access_token, exchange, introspect }
  }

  test('exchanges a token, and nests the actors', async () => {
    const { sub, access_token, exchange } = await withTokens([TOKEN_EXCHANGE])
    const first = await exchange(access_token, { audience: 'a' })
    expect(first).toMatchObject({
      token_type: 'Bearer',
      issued_token_type: 'urn:ietf:params:oauth:token-type:access_token',
    })
    const second = await exchange(first.access_token, {
      audience: 'b',
      actor_token: access_token,
      actor_token_type: 'urn:ietf:params:oauth:token-type:access_token',
    })
    expect(decodeJwt(second.access_token)).toMatchObject({ sub, aud: 'b', act: { sub, act: { sub: 'app' } } })
    expect(await exchange(`${first.access_token}x`, { audience: 'b' })).toMatchObject({ error: 'invalid_request' })
    expect(await exchange(access_token)).toMatchObject({ error: 'invalid_target' })
  })

  test('exchanges nothing for a client without the grant', async () => {
    const { access_token, exchange } = await withTokens(undefined)
    expect(await exchange(access_token, { audience: 'a' })).not.toHaveProperty('access_token')
  })

  test('introspects opaque tokens and JWTs, for its client alone', async () => {
    const { sub, access_token, exchange, introspect } = await withTokens([TOKEN_EXCHANGE])
    const jwt = (await exchange(access_token, { audience: 'a' })).access_token
    expect(await introspect(access_token)).toMatchObject({ active: true, sub })
    expect(await introspect(jwt)).toMatchObject({ active: true, sub, aud: 'a', act: { sub: 'app' } })
    expect(await introspect(`${jwt.slice(0, -8)}AAAAAAAA`)).toEqual({ active: false })
    expect(await introspect(jwt, 'wrong')).toMatchObject({ error: 'invalid_client' })
  })
})

test('an API that fails its first call with no token does not get that status counted as a refusal', async () => {
  let calls = 0
  const bare = {
    get status() {
      return ++calls === 1 ? 500 : 401
    },
  }
  expect((await scoreApi(answer({ status: 500 }), { bare })).verdicts[only[1]]).toBe('inconclusive')
})

test('an API that tells the age of a proof by its own nonce is not blamed for an old iat', async () => {
  const { config } = await referenceConfig({ audience, binding: 'dpop' })
  const orders = (ctx) => {
    if (ctx.get('dpop') && decodeJwt(ctx.get('dpop')).nonce === 'n') return Object.assign(ctx, { body: 'orders' })
    ctx.set({ 'dpop-nonce': 'n', 'www-authenticate': 'DPoP error="use_dpop_nonce"' })
    ctx.status = 401
  }
  const start = () => serve(new URL(config.url).port, { '/orders': orders })
  const { verdicts } = await score({ ...config, start }, { only: ['access-token/binding'] })
  expect(verdicts).toMatchObject({
    'access-token/binding/dpop-stale': 'skip',
    'access-token/binding/dpop-forged': 'fail',
  })
})
