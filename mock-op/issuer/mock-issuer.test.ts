import { createHash, verify, X509Certificate } from 'node:crypto'
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc'
import { decodeProtectedHeader, exportJWK, generateKeyPair, SignJWT } from 'jose'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { STATE } from '../../base/testing/paths.ts'
import { openAuthority } from '../credentials/authority.ts'
import { StateFolder } from '../state/state-folder.ts'
import { startOp } from '../testing/plain-login.ts'
import { PRE_AUTHORIZED } from './messages.ts'
import { MockIssuer } from './mock-issuer.ts'

let op
let issuer

beforeAll(async () => {
  op = await startOp()
  const authority = await openAuthority(new StateFolder(STATE), op.issuer)
  issuer = new MockIssuer(op.issuer, {
    authority,
    encryptionKey: await op.keys.get('ES256', 'encryption'),
    isHaip: false,
  })
  op.host(issuer.middleware)
})
afterAll(() => op.stop())

const open = (issuance, grant = 'pre-authorized') =>
  issuer.open(op.persona('holder'), { settings: { issuance } }, grant)

const post = async (url, body, headers) => (await fetch(url, { method: 'POST', body, headers })).json()

const redeem = ({ issuer, secrets }, more) =>
  post(
    `${issuer}/token`,
    new URLSearchParams({ grant_type: PRE_AUTHORIZED, 'pre-authorized_code': secrets.preAuthorizedCode, ...more }),
  )

async function ask(issuance, body) {
  const { access_token } = await redeem(issuance)
  const headers = { authorization: `Bearer ${access_token}`, 'content-type': 'application/json' }
  return post(`${issuance.issuer}/credential`, typeof body === 'string' ? body : JSON.stringify(body), headers)
}

async function requestFor({ issuer }, { claims, header } = {}) {
  const { publicKey, privateKey } = await generateKeyPair('ES256')
  const jwk = await exportJWK(publicKey)
  const proof = await new SignJWT({ aud: issuer, nonce: (await post(`${issuer}/nonce`)).c_nonce, ...claims })
    .setIssuedAt()
    .setProtectedHeader({ alg: 'ES256', typ: 'openid4vci-proof+jwt', jwk, ...header })
    .sign(privateKey)
  return { jwk, request: { credential_configuration_id: 'identity', proofs: { jwt: [proof] } } }
}

test('an issued credential verifies with @sd-jwt/sd-jwt-vc, under the root, and is bound to the key of the proof', async () => {
  const issuance = open()
  const { jwk, request } = await requestFor(issuance)
  const [{ credential }] = (await ask(issuance, request)).credentials
  const leaf = new X509Certificate(Buffer.from(decodeProtectedHeader(credential.split('~')[0]).x5c[0], 'base64'))
  const library = new SDJwtVcInstance({
    hasher: (data) => createHash('sha256').update(data).digest(),
    verifier: (data, signature) =>
      verify(
        'sha256',
        Buffer.from(data),
        { key: leaf.publicKey, dsaEncoding: 'ieee-p1363' },
        Buffer.from(signature, 'base64url'),
      ),
  })
  const { payload } = await library.verify(credential)
  expect(payload).toMatchObject({ iss: issuance.issuer, email: issuance.persona.email, cnf: { jwk } })
  expect(leaf.verify(new X509Certificate(issuer.setup.authority.anchor).publicKey)).toBe(true)
  expect([issuance.lapse('proof'), issuance.lapse('identifier')]).toEqual([undefined, undefined])
})

test.each([
  [{ header: { typ: 'JWT' } }, 'typ is "JWT"'],
  [{ header: { kid: 'one' } }, 'kid or x5c stands beside jwk'],
  [{ claims: { iss: 'a-client' } }, 'iss is "a-client", and the client_id is absent'],
  [{ claims: { nonce: 'its-own' } }, 'not one from the nonce endpoint'],
])('a proof with %j is noted, and let through', async (changes, lapse) => {
  const issuance = open()
  expect(await ask(issuance, (await requestFor(issuance, changes)).request)).toHaveProperty('credentials')
  expect(issuance.lapse('proof')).toContain(lapse)
})

test.each([
  ['not JSON', 'invalid_credential_request'],
  ['null', 'invalid_proof'],
  [{ proofs: { jwt: [] } }, 'invalid_proof'],
  [{ proofs: { jwt: [7] } }, 'invalid_proof'],
])('the credential request %j gets %s', async (body, error) => {
  expect(await ask(open(), body)).toMatchObject({ error })
})

test("a proof that another key signed gets no credential, nor does another issuance's token", async () => {
  const [issuance, other] = [open(), open()]
  const { jwk } = await requestFor(issuance)
  expect(await ask(issuance, (await requestFor(issuance, { header: { jwk } })).request)).toMatchObject({
    error: 'invalid_proof',
  })
  const headers = { authorization: `Bearer ${(await redeem(other)).access_token}` }
  expect(await post(`${issuance.issuer}/credential`, '{}', headers)).toMatchObject({ error: 'invalid_token' })
})

test('a pre-authorized code needs its transaction code, and works once', async () => {
  const issuance = open({ asksTxCode: true })
  const errors = []
  for (const more of [{}, { tx_code: '1' }, { tx_code: issuance.txCode }, { tx_code: issuance.txCode }])
    errors.push((await redeem(issuance, more)).error)
  expect(errors).toEqual(['invalid_request', 'invalid_grant', undefined, 'invalid_grant'])
})

test('an authorization code needs its verifier and its redirect_uri', async () => {
  const { issuer: url } = open({}, 'authorization-code')
  const valid = { client_id: 'wallet', redirect_uri: 'wallet://back', code_verifier: 'v'.repeat(43) }
  const code_challenge = createHash('sha256').update(valid.code_verifier).digest('base64url')
  const query = new URLSearchParams({ ...valid, response_type: 'code', code_challenge, code_challenge_method: 'S256' })
  const { headers } = await fetch(`${url}/authorize?${query}`, { redirect: 'manual' })
  const code = new URL(headers.get('location')).searchParams.get('code')
  const errors = []
  for (const more of [{ code_verifier: 'w' }, { redirect_uri: 'wallet://other' }, {}]) {
    const form = new URLSearchParams({ ...valid, grant_type: 'authorization_code', code, ...more })
    errors.push((await post(`${url}/token`, form)).error)
  }
  expect(errors).toEqual(['invalid_grant', 'invalid_grant', undefined])
})

test('a closed issuance answers no more', async () => {
  const issuance = open()
  issuer.close(issuance)
  expect((await fetch(`${issuance.issuer}/offer`)).status).toBe(404)
})
