import { expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
import { ENCRYPTION_ALGS, ENCRYPTION_ENCS, SIGNING_ALGS } from '../mock-op/messages/client.ts'

const hybrid = { response_type: 'code id_token token', response_mode: 'form_post' }

// The reference RP computes the hash claims and the keys from the secret with code of its own.
test.each(SIGNING_ALGS)('a hybrid login signed with %s works, and its forgeries are refused', async (alg) => {
  const only = [
    'id-token/valid/plain',
    'id-token/signature/payload-swapped',
    'id-token/signature/x5c',
    'id-token/alg/unregistered',
    'front-channel/hash/c-hash-wrong',
  ]
  const { unpassed, verdicts } = await scoreReference(
    { request: hybrid, registration: { id_token_signed_response_alg: alg } },
    { only, workers: 1 },
  )
  expect(unpassed).toEqual([])
  expect(verdicts).toMatchObject({ 'id-token/valid/plain': 'pass', 'front-channel/hash/c-hash-wrong': 'pass' })
})

const pairs = [
  ...ENCRYPTION_ALGS.map((alg, index) => [alg, ENCRYPTION_ENCS[index % ENCRYPTION_ENCS.length]]),
  ...ENCRYPTION_ENCS.map((enc) => ['dir', enc]),
]

test.each(pairs)('a login encrypted with %s and %s works, and its defects are refused', async (alg, enc) => {
  const { verdicts } = await scoreReference(
    { registration: { id_token_encrypted_response_alg: alg, id_token_encrypted_response_enc: enc } },
    { only: ['id-token/nested', 'id-token/encryption'], workers: 1 },
  )
  expect(new Set(Object.values(verdicts))).toEqual(new Set(['pass']))
})

test('a MAC is keyed with the UTF-8 bytes of a secret that is not base64', async () => {
  const { verdicts } = await scoreReference(
    { registration: { id_token_signed_response_alg: 'HS512' } },
    { only: ['id-token/mac'] },
  )
  expect(Object.values(verdicts)).toEqual(['pass', 'pass', 'pass', 'pass'])
})
