import { generateKeyPairSync } from 'node:crypto'
import fc from 'fast-check'
import { CompactEncrypt, SignJWT, UnsecuredJWT } from 'jose'
import { expect, test } from 'vitest'
import { SetupError } from '../../base/setup-error.ts'
import { cli, scratch } from '../testing/cli.ts'
import { walkSteps } from './steps.ts'
import { cleanToken, decodeToken } from './token.ts'

const now = 1_800_000_000
const [op, rp, other] = [1, 2, 3].map(() => generateKeyPairSync('ec', { namedCurve: 'P-256' }))
const secret = 'a-secret-of-at-least-thirty-two-bytes'
const claims = {
  iss: 'https://op.example',
  sub: 'u',
  aud: 'app',
  exp: now + 60,
  iat: now,
  nonce: 'n',
  acr: 'gold',
  auth_time: now,
}
const inputs = {
  issuer: claims.iss,
  clientId: 'app',
  clientSecret: secret,
  alg: 'ES256',
  nonce: 'n',
  acrValues: ['gold'],
  maxAge: 60,
  clockTolerance: 0,
  now,
  keys: [other, op].map(({ publicKey }) => publicKey.export({ format: 'jwk' })),
}

const sign = (changes = {}, key = op.privateKey, alg = 'ES256') =>
  new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg }).sign(key)
const encrypt = (text) =>
  new CompactEncrypt(Buffer.from(text)).setProtectedHeader({ alg: 'ECDH-ES', enc: 'A128GCM' }).encrypt(rp.publicKey)
const walk = async (token, given = inputs, decryptionKeys = [rp.privateKey]) =>
  walkSteps(await decodeToken(cleanToken(token), { ...given, decryptionKeys }), given)
const stepsWith = (steps, ...statuses) =>
  steps.filter(({ status }) => statuses.includes(status)).map(({ step }) => step)

test.each([
  ['a valid token', () => sign(), []],
  ['a valid nested token', async () => encrypt(await sign()), []],
  ['another issuer', () => sign({ iss: 'https://op.example/' }), [2]],
  ['another audience', () => sign({ aud: 'app2' }), [3]],
  ['an extra audience', () => sign({ aud: ['app', 'b'] }), [3]],
  ['another azp', () => sign({ azp: 'b' }), [5]],
  ['another key', () => sign({}, rp.privateKey), [6]],
  ['alg none', () => new UnsecuredJWT(claims).encode(), [6, 7]],
  ['bare claims in a JWE', () => encrypt(JSON.stringify(claims)), [6, 7]],
  ['a MAC', () => sign({}, Buffer.from(secret), 'HS256'), [7]],
  ['a wrong MAC', () => sign({}, Buffer.from(`${secret}x`), 'HS256'), [7, 8]],
  ['an exp of just now', () => sign({ exp: now }), [9]],
  ['no iat', () => sign({ iat: undefined }), [10]],
  ['no nonce', () => sign({ nonce: undefined }), [11]],
  ['a lower acr', () => sign({ acr: '0' }), [12]],
  ['an old auth_time', () => sign({ auth_time: now - 61 }), [13]],
  ['no sub', () => sign({ sub: undefined }), [0]],
])('%s is faulted at the steps %#', async (_name, make, steps) => {
  expect(stepsWith(await walk(await make()), 'fail', 'warn')).toEqual(steps)
})

test('a step without its input is not checked, and never passed', async () => {
  expect(stepsWith(await walk(await sign(), { now, clockTolerance: 0 }), 'not checked')).toEqual([
    2, 3, 6, 7, 11, 12, 13,
  ])
  const sealed = await encrypt(await sign())
  expect(stepsWith(await walk(sealed, inputs, []), 'not checked')).toHaveLength(14)
  expect(stepsWith(await walk(sealed, inputs, [other.privateKey]), 'fail')).toEqual([1])
})

test('a pasted token reads like a clean one', async () => {
  const token = await sign()
  const wrapped = token.replace(/.{40}/g, '$&\r\n  ')
  for (const pasted of [
    wrapped,
    `"${token}",`,
    `Bearer ${token}`,
    `'bearer ${wrapped}'`,
    `Authorization: Bearer ${token}\n`,
    `\u201c${token}\u201d`,
    `"id_token": "${token}"`,
  ]) {
    expect(cleanToken(pasted)).toBe(token)
  }
})

test('the token may be an argument, a file or standard input, and its text stays text', async () => {
  const token = await encrypt(await sign({ name: '\u001b[31m\u009b\u202e' }))
  const cwd = scratch({
    'token.txt': Buffer.from(`\uFEFF${token}\r\n`, 'utf16le'),
    'op.pem': op.publicKey.export({ type: 'spki', format: 'pem' }),
    'rp.json': rp.privateKey.export({ format: 'jwk' }),
  })
  const flags = ['inspect', '--jwks', 'op.pem', '--decryption-key', 'rp.json', '--now', `${now}`]
  const [byArgument, ...others] = await Promise.all([
    cli([...flags, 'Bearer', token], { cwd }),
    cli([...flags, 'token.txt'], { cwd }),
    cli(flags, { cwd, input: token }),
  ])
  expect(byArgument).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/"name": "\\u001b\[31m\\u009b\\u202e".*6 Signature +pass/s),
  })
  expect(others).toEqual([byArgument, byArgument])
})

test('any input gives fourteen steps or a clear error, and no forgery passes step 6', async () => {
  const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
  const members = (...names) =>
    fc.dictionary(
      fc.constantFrom(...names),
      fc.oneof(fc.jsonValue(), fc.constantFrom('ES256', 'HS256', 'dir', 'A128KW', 'ECDH-ES', 'A128GCM')),
    )
  const header = members('alg', 'enc', 'kid', 'crit', 'toString').map(part)
  const made = fc
    .tuple(
      header,
      members(...Object.keys(claims), 'azp', 'nbf', 'constructor').map(part),
      fc.constantFrom('', 'AAAA', 'a.b.c'),
    )
    .map((parts) => parts.join('.'))
  await fc.assert(
    fc.asyncProperty(fc.oneof(made, fc.string()), (token) =>
      walk(token).then(
        (steps) => steps.length === 14 && steps[5].status !== 'pass' && steps[7].status !== 'pass',
        (error) => error instanceof SetupError,
      ),
    ),
    { seed: 11, numRuns: 400 },
  )
})

test('a payload that is nested very deep meets a limit', async () => {
  const parts = ['{"alg":"none"}', `{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`]
  const input = `${parts.map((part) => Buffer.from(part).toString('base64url')).join('.')}.`
  expect(await cli(['inspect'], { input })).toMatchObject({ code: 2, stderr: expect.stringContaining('limit of 100') })
})
