import { expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
import { isFinding } from '../reports/result.ts'

const encrypted = { id_token_encrypted_response_alg: 'ECDH-ES', id_token_encrypted_response_enc: 'A256GCM' }

test.each([
  ['iss', 'RS256', 'iss/wrong', ['iss']],
  ['aud', 'RS256', 'aud/wrong', ['aud']],
  ['aud-trust', 'RS256', 'aud-trust/extra-untrusted', ['aud-trust']],
  ['azp', 'RS256', 'azp/missing', ['azp']],
  ['exp', 'RS256', 'exp/past', ['exp']],
  ['nonce', 'RS256', 'nonce/wrong', ['nonce']],
  ['signature', 'RS256', 'signature/invalid', ['signature', 'nested']],
  ['signature', 'HS256', 'mac/wrong-secret', ['signature', 'mac', 'nested']],
  ['alg-none', 'RS256', 'alg-none/plain', ['alg-none', 'nested']],
  ['alg', 'RS256', 'alg/hs256-client-secret', ['alg']],
  ['encryption', 'RS256', 'encryption/plain', ['encryption']],
])('with only the %s check off under %s, %s is caught and only the rules %j change', async (check, alg, id, rules) => {
  const { verdicts, target } = await scoreReference(
    {
      flaws: [`${check}-unchecked`],
      trustedAudiences: ['https://api.example.com'],
      registration: { id_token_signed_response_alg: alg, ...encrypted },
    },
    { only: ['id-token'] },
  )
  expect(verdicts[`id-token/${id}`]).toSatisfy(isFinding)
  const changed = target.rules.filter(({ verdict }) => verdict !== 'pass' && verdict !== 'skip')
  expect(changed.map((rule) => rule.id)).toEqual(rules.map((name) => `id-token/${name}`))
})
