import { decodeJwt } from 'jose'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { fetchLimitedTo } from './http/outbound.ts'
import { personaFor } from './state/personas.ts'
import { authorize, redeem, startOp } from './testing/plain-login.ts'

let op
beforeAll(async () => {
  op = await startOp()
})
afterAll(() => op.stop())

const marking = (mark) => ({ idToken: (draft) => ({ ...draft, claims: { ...draft.claims, mark } }) })

test('a fault follows its own code to the token endpoint, in whatever order the codes come', async () => {
  const [first, second] = [
    await authorize(op.issuer, op.openLogin('a', marking('a')).id),
    await authorize(op.issuer, op.openLogin('b').id),
  ]
  expect(decodeJwt((await redeem(op.issuer, second.code)).id_token).mark).toBeUndefined()
  expect(decodeJwt((await redeem(op.issuer, first.code)).id_token).mark).toBe('a')
})

test('a fault stays on for three rounds, and then no login is started', async () => {
  const { id } = op.openLogin('loop', marking('again'))
  for (let round = 0; round < 3; round++) {
    expect(decodeJwt((await redeem(op.issuer, (await authorize(op.issuer, id)).code)).id_token).mark).toBe('again')
  }
  expect(await authorize(op.issuer, id)).toMatchObject({ status: 403 })
})

test('a browser with no login gets no code', async () => {
  expect(await authorize(op.issuer)).toMatchObject({ status: 403 })
  expect(await authorize(op.issuer, undefined, { prompt: 'none' })).toMatchObject({ error: 'login_required' })
})

test('the protocol stays strict', async () => {
  const code = async (params) => (await authorize(op.issuer, op.openLogin('strict').id, params)).code
  const used = await code()
  await redeem(op.issuer, used)
  expect(await redeem(op.issuer, used)).toMatchObject({ error: 'invalid_grant' })
  expect(await redeem(op.issuer, await code(), { client_secret: 'wrong' })).toMatchObject({ error: 'invalid_client' })
  const challenged = await code({ code_challenge: 'a'.repeat(43), code_challenge_method: 'S256' })
  expect(await redeem(op.issuer, challenged, { code_verifier: 'b'.repeat(43) })).toMatchObject({
    error: 'invalid_grant',
  })
  expect(await code({ redirect_uri: 'http://127.0.0.1:1/elsewhere' })).toBeUndefined()
})

test('a hook that throws sends nothing, and the log says why', async () => {
  const login = op.openLogin('broken', { idToken: () => Promise.reject(new Error('no such key')) })
  expect(await redeem(op.issuer, (await authorize(op.issuer, login.id)).code)).toEqual({
    error: 'server_error',
    error_description: 'no such key',
  })
  expect(login.log.since().at(-1)).toMatchObject({ sent: [], error: 'server_error: no such key' })
})

test('discovery advertises only the registered algorithm', async () => {
  const metadata = await (await fetch(`${op.issuer}/.well-known/openid-configuration`)).json()
  expect(metadata.id_token_signing_alg_values_supported).toEqual(['RS256'])
  expect(metadata).not.toHaveProperty('id_token_encryption_alg_values_supported')
})

test('the JWKS holds no private key', async () => {
  const { keys } = await (await fetch(`${op.issuer}/jwks`)).json()
  expect(keys.map(({ alg, d }) => [alg, d])).toEqual([
    ['RS256', undefined],
    ['RS256', undefined],
    ['ES256', undefined],
  ])
})

test.each(['/token', '/authorize'])('a huge body to %s is refused', async (path) => {
  const response = await fetch(op.issuer + path, {
    method: 'POST',
    body: new URLSearchParams({ a: 'x'.repeat(100_000) }),
    redirect: 'manual',
  })
  expect([400, 413]).toContain(response.status)
})

test("the OP's own requests go only to the target's origins", async () => {
  await expect(fetchLimitedTo(() => [], 1000)(`${op.issuer}/jwks`)).rejects.toThrow("not one of the target's origins")
  expect((await fetchLimitedTo(() => [op.issuer], 1000)(`${op.issuer}/jwks`)).status).toBe(200)
})

test('a persona follows from the seed and the label, and is on a reserved domain', () => {
  expect(personaFor(7, 'a')).toEqual(personaFor(7, 'a'))
  expect(new Set([personaFor(7, 'a'), personaFor(7, 'b'), personaFor(8, 'a')].map(({ sub }) => sub)).size).toBe(3)
  expect(personaFor(7, 'a').email).toMatch(/@example\.(com|net|org)$/)
})
