import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { compactDecrypt, compactVerify, createLocalJWKSet, decodeJwt, decodeProtectedHeader } from 'jose'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { hooksOf } from '../mock-op/messages/messages.ts'
import { authorize, CLIENT, redeem, startOp } from '../mock-op/testing/plain-login.ts'
import { secretDerivedKey } from '../mock-op/tokens/secret-key.ts'
import { catalogue } from './catalogue.ts'
import { casesOf } from './entries.ts'
import { assumedFacts } from './kit/rp/assumed-facts.ts'
import { rpRules } from './kit/rp/rules.ts'

const REQUEST = { acr_values: 'gold', max_age: '600', prompt: 'login' }
const policy = { trustedAudiences: ['https://api.example.com'], requiredAmr: ['otp'] }
const ENCRYPTION = { alg: 'A256KW', enc: 'A128GCM' }
const REGISTRATIONS = {
  RS256: {},
  HS256: { id_token_signed_response_alg: 'HS256' },
  'ES384, encrypted': {
    id_token_signed_response_alg: 'ES384',
    id_token_encrypted_response_alg: ENCRYPTION.alg,
    id_token_encrypted_response_enc: ENCRYPTION.enc,
  },
}

const withIdTokenHook = casesOf(catalogue).filter(({ testCase }) => hooksOf(testCase.fault)[0] === 'idToken')
const covered = new Set()

/** Reads a token with jose alone, into the fields that a case may declare. */
async function read(token, op) {
  const fields = {}
  let jws = token
  try {
    if (token.split('.').length === 5) {
      const { alg, enc } = decodeProtectedHeader(token)
      const opened = await compactDecrypt(token, secretDerivedKey(CLIENT.client_secret, alg, enc)).catch(
        () => undefined,
      )
      if (!opened) return { encryption: 'broken' }
      fields.encryption = `${alg} ${enc}`
      jws = Buffer.from(opened.plaintext).toString()
    }
    for (const [name, value] of Object.entries(decodeProtectedHeader(jws))) fields[`header.${name}`] = value
    for (const [name, value] of Object.entries(decodeJwt(jws))) fields[`claims.${name}`] = value
  } catch {
    return { token: 'unreadable' }
  }
  const alg = op.client.id_token_signed_response_alg ?? 'RS256'
  const key =
    alg === 'HS256' ? Buffer.from(CLIENT.client_secret) : createLocalJWKSet({ keys: [(await op.keys.get(alg)).jwk] })
  fields.signature = await compactVerify(jws, key, { algorithms: [alg], crit: { 'gauntlet-policy': true } }).then(
    Boolean,
    () => false,
  )
  return fields
}

async function tokenFor(op, fault, { persona, nonce, front }) {
  const login = op.openLogin(persona, fault)
  const callback = await authorize(op.issuer, login.id, {
    ...REQUEST,
    nonce,
    response_type: front ? 'id_token' : 'code',
  })
  const { id_token } = front ? callback : await redeem(op.issuer, callback.code)
  op.closeLogin(login)
  return read(id_token, op)
}

function differences(valid, faulty) {
  if (faulty.token) return ['token']
  if (faulty.encryption === 'broken') return ['encryption']
  // The two logins may fall on either side of a tick of the clock.
  const isTick = (a, b) => Number.isInteger(a) && Number.isInteger(b) && b - a >= 0 && b - a < 2
  return [...new Set([...Object.keys(valid), ...Object.keys(faulty)])].filter(
    (name) => !isDeepStrictEqual(valid[name], faulty[name]) && !isTick(valid[name], faulty[name]),
  )
}

describe.each(Object.entries(REGISTRATIONS))('with %s', (_name, registration) => {
  let op
  beforeAll(async () => {
    op = await startOp(registration, { policy })
  })
  afterAll(() => op.stop())

  test('a faulty ID token differs from a valid one in what its case declares, and in nothing else', async () => {
    const facts = { ...assumedFacts(op.client, policy), responseParams: [], channels: ['back'] }
    const logins = fc.record({
      persona: fc.string(),
      nonce: fc.string({ minLength: 1, unit: 'grapheme' }),
      front: fc.boolean(),
    })
    const entries = withIdTokenHook.filter((entry) => !rpRules.fit(facts).whyNot(entry))
    await fc.assert(
      fc.asyncProperty(logins, async (login) => {
        for (const { id, testCase } of entries) {
          const [valid, faulty] = [await tokenFor(op, {}, login), await tokenFor(op, testCase.fault, login)]
          const { changes } = testCase.fault.idToken
          const found = differences(valid, faulty)
          // A signature covers the header, so another algorithm in it is another signature.
          const allowed = changes.includes('header.alg') ? [...changes, 'signature'] : changes
          expect(valid.signature, id).toBe(true)
          expect(
            found.filter((field) => !allowed.includes(field)),
            id,
          ).toEqual([])
          if (testCase.expected === 'rejected') expect(found, id).not.toEqual([])
          covered.add(id)
        }
      }),
      { seed: 20261220, numRuns: 2, endOnFailure: true },
    )
  })
})

test('that holds for every ID token case but those that need another flow or profile', () => {
  expect(
    withIdTokenHook
      .map(({ id }) => id)
      .filter((id) => !covered.has(id) && !/^(front-channel|fapi[12]|mix-up)\//.test(id)),
  ).toEqual([])
})

test("a case's description names each claim that it changes", () => {
  const unnamed = withIdTokenHook.flatMap(({ id, testCase: { fault, description } }) =>
    fault.idToken.changes
      .filter((field) => field.startsWith('claims.') && !description.includes(field.slice(7)))
      .map((field) => `${id} ${field}`),
  )
  expect(unnamed).toEqual([])
})
