import { createHash, createPublicKey, verify, X509Certificate } from 'node:crypto'
import { CoseKey, SessionTranscript, Verifier } from '@owf/mdoc'
import { SDJwtVcInstance } from '@sd-jwt/sd-jwt-vc'
import { DcqlQuery } from 'dcql'
import fc from 'fast-check'
import { calculateJwkThumbprint, compactDecrypt, exportJWK, generateKeyPair } from 'jose'
import { describe, expect, test } from 'vitest'
import { claimsFor } from './claims.ts'
import { answerTo } from './query.ts'
import { authority, PID, persona, REQUEST, respondTo } from './testing/presentation.ts'

const holds = (data, signature, jwk) =>
  verify(
    'sha256',
    Buffer.from(data),
    { key: createPublicKey({ key: jwk, format: 'jwk' }), dsaEncoding: 'ieee-p1363' },
    signature,
  )
const sha256 = (data) => new Uint8Array(createHash('sha256').update(Buffer.from(data)).digest())

describe('an SD-JWT, as @sd-jwt/sd-jwt-vc reads it', () => {
  const library = new SDJwtVcInstance({
    hasher: sha256,
    verifier: (data, signature) => holds(data, Buffer.from(signature, 'base64url'), authority.signer.jwk),
    kbVerifier: (data, signature, { cnf }) => holds(data, Buffer.from(signature, 'base64url'), cnf.jwk),
  })
  const verified = async (fault) => {
    const { vp_token } = await respondTo({ dcql_query: { credentials: [PID] } }, { fault })
    return library.verify(vp_token.pid[0], { keyBindingNonce: REQUEST.nonce })
  }

  test('is valid, and has what was asked for', async () => {
    const { payload, kb } = await verified()
    expect(payload).toMatchObject({
      family_name: persona.family_name,
      address: { locality: 'Berlin' },
      nationalities: ['DE'],
    })
    expect(payload).not.toHaveProperty('given_name')
    expect(kb.payload.aud).toBe(REQUEST.client_id)
  })

  test('is not valid with another sd_hash', async () => {
    const keyBinding = (draft) => ({ ...draft, claims: { ...draft.claims, sd_hash: 'x' } })
    await expect(verified({ keyBinding })).rejects.toThrow(/sd_hash/)
  })
})

describe('an mdoc, as @owf/mdoc reads it', () => {
  const root = new X509Certificate(authority.anchor)
  const context = {
    crypto: { digest: ({ bytes }) => sha256(bytes) },
    cose: { sign1: { verify: ({ toBeVerified, signature, key }) => holds(toBeVerified, signature, key.jwk) } },
    x509: {
      getSubjectNameField: ({ certificate, field }) =>
        [new X509Certificate(certificate).toLegacyObject().subject[field]].filter(Boolean),
      getPublicKey: ({ certificate }) =>
        CoseKey.fromJwk(new X509Certificate(certificate).publicKey.export({ format: 'jwk' })),
      verifyCertificateChain({ x5chain }) {
        if (!new X509Certificate(x5chain[0]).verify(root.publicKey)) throw new Error('untrusted')
        return { chain: [...x5chain, root.raw] }
      },
      getCertificateData({ certificate }) {
        const { issuer, validFrom, validTo } = new X509Certificate(certificate)
        return { issuerName: issuer, notBefore: new Date(validFrom), notAfter: new Date(validTo) }
      },
    },
  }
  const mdl = {
    id: 'mdl',
    format: 'mso_mdoc',
    meta: { doctype_value: 'org.iso.18013.5.1.mDL' },
    claims: ['family_name', 'birth_date', 'issuing_country', 'portrait'].map((name) => ({
      path: ['org.iso.18013.5.1', name],
    })),
  }
  const { client_id: clientId, nonce, response_uri: responseUri } = REQUEST

  async function failedChecks({ vp_token }, sessionTranscript) {
    const checks = []
    await Verifier.verifyDeviceResponse(
      {
        deviceResponse: new Uint8Array(Buffer.from(vp_token.mdl[0], 'base64url')),
        sessionTranscript,
        trustedCertificates: [{ issuance: [root.raw] }],
        onCheck: (check) => checks.push(check),
      },
      context,
    )
    expect(checks.length).toBeGreaterThan(8)
    return checks.filter(({ status }) => status === 'FAILED').map(({ check }) => check)
  }

  test('is valid in a plain response, and for no other nonce', async () => {
    const response = await respondTo({ dcql_query: { credentials: [mdl] } })
    const transcript = (its) => SessionTranscript.forOid4Vp({ clientId, nonce: its, responseUri }, context)
    expect(await failedChecks(response, await transcript(nonce))).toEqual([])
    expect(await failedChecks(response, await transcript('other'))).toEqual([expect.stringMatching(/device/i)])
  })

  test('is valid in an encrypted response over the Digital Credentials API', async () => {
    const { publicKey, privateKey } = await generateKeyPair('ECDH-ES')
    const jwk = { ...(await exportJWK(publicKey)), alg: 'ECDH-ES', kid: 'one' }
    const origin = 'https://verifier.example.com'
    const params = {
      dcql_query: { credentials: [mdl] },
      response_mode: 'dc_api.jwt',
      client_metadata: { jwks: { keys: [jwk] } },
    }
    const { plaintext, protectedHeader } = await compactDecrypt(
      (await respondTo(params, { origin })).response,
      privateKey,
    )
    expect(protectedHeader).toMatchObject({ kid: 'one', enc: 'A128GCM' })
    const jwkThumbprint = new Uint8Array(Buffer.from(await calculateJwkThumbprint(jwk), 'base64url'))
    const transcript = await SessionTranscript.forOid4VpDcApi({ origin, nonce, jwkThumbprint }, context)
    expect(await failedChecks(JSON.parse(Buffer.from(plaintext)), transcript)).toEqual([])
  })
})

test('its claims meet any query, as dcql judges it', () => {
  const steps = fc.array(fc.oneof(fc.constantFrom('locality', 'kind', '18'), fc.constant(null), fc.nat(2)), {
    maxLength: 3,
  })
  const names = fc.uniqueArray(fc.constantFrom('family_name', 'degrees', 'age_over_18', 'employer', 'email'), {
    minLength: 1,
  })
  const claim = fc.record({ steps, values: fc.constantFrom(undefined, ['gold'], [7, 8], [false]) })
  fc.assert(
    fc.property(names, fc.array(claim, { minLength: 5, maxLength: 5 }), (first, rest) => {
      const claims = first.map((name, index) => ({ path: [name, ...rest[index].steps], values: rest[index].values }))
      const query = { credentials: [{ ...PID, claims }] }
      const [choice] = answerTo(query).choices
      const made = claimsFor(choice.claims, { persona, given: {}, now: 1_800_000_000 })
      const held = {
        credential_format: 'dc+sd-jwt',
        vct: choice.type,
        claims: made,
        cryptographic_holder_binding: true,
      }
      expect(DcqlQuery.query(DcqlQuery.parse(query), [held]).can_be_satisfied).toBe(true)
    }),
    { seed: 1, numRuns: 100 },
  )
})

test('it picks the first option that it has the formats for, and knows which credentials the query can do without', () => {
  const credentials = [{ ...PID, id: 'w3c', format: 'ldp_vc' }, PID, { ...PID, id: 'club' }]
  const picked = (credential_sets) =>
    answerTo({ credentials, credential_sets }).choices.map(({ id, isRequired }) => [id, isRequired])
  expect(picked([{ options: [['w3c'], ['pid']] }, { options: [['club']], required: false }])).toEqual([['pid', true]])
  expect(picked([{ options: [['pid', 'club'], ['pid']] }])).toEqual([
    ['pid', true],
    ['club', false],
  ])
  expect(picked([{ options: [['club']], required: false }])).toEqual([['club', false]])
  expect(() => picked(undefined)).toThrow('It asks for ldp_vc, dc+sd-jwt')
})

test.each([
  [{ presentation_definition: {} }, 'presentation_definition of the drafts'],
  [{ dcql_query: '{' }, 'dcql_query is not JSON'],
  [{ dcql_query: { credentials: [{ id: 'x' }] } }, 'not valid at "credentials.0.format"'],
  [{ dcql_query: { credentials: [PID] }, response_mode: 'direct_post.jwt' }, 'no key for encryption'],
  [{ dcql_query: { credentials: [PID] }, transaction_data: ['e30'] }, 'transaction_data'],
  [{ request: 'a.b' }, 'not a signed JWT'],
])('it says why it cannot answer %j', (params, cause) => expect(respondTo(params)).rejects.toThrow(cause))
