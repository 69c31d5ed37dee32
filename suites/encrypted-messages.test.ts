import { expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
import { SETUPS } from './testing/setups.ts'

const fapi = SETUPS['fapi-dpop']

test.each(['ECDH-ES', 'RSA-OAEP-256', 'A128KW'])(
  'a JARM response is encrypted with %s, and its defects are still found',
  async (alg) => {
    const jarm = { authorization_signed_response_alg: 'ES256', authorization_encrypted_response_alg: alg }
    const settings = { ...fapi, request: { response_mode: 'jwt' }, registration: { ...fapi.registration, ...jarm } }
    const only = ['fapi2/jarm/valid', 'fapi2/jarm/iss-wrong', 'fapi2/jarm/aud-wrong']
    const { cases, verdicts } = await scoreReference({ ...settings, flaws: ['aud-unchecked'] }, { only })
    expect(only.map((id) => verdicts[id])).toEqual(['pass', 'pass', 'fail'])
    expect(cases[only[2]].evidence.messages[0].sent.encryption).toContain(alg)
  },
)

test.each([
  ['ECDH-ES+A128KW', 'by-value', { registration: { request_object_signing_alg: 'ES256' } }],
  ['dir', 'by-value', { registration: { request_object_signing_alg: 'none' } }],
  ['RSA-OAEP', 'by-reference', { registration: { request_object_signing_alg: 'RS256' }, requestByReference: true }],
  ['RSA-OAEP-256', 'by-value', fapi],
])('a request object that is encrypted with %s is read, %s (%#)', async (alg, by, setup) => {
  const registration = { ...setup.registration, request_object_encryption_alg: alg }
  const settings = { ...setup, registration, request: { ui_locales: 'de' } }
  const only = [`request/object/${by}`, 'keys/selection/minimal-key']
  expect(Object.values((await scoreReference(settings, { only })).verdicts)).toEqual(['pass', 'pass'])
  const { cases } = await scoreReference(
    { ...settings, flaws: ['request-object-leaves-out-extras'] },
    { only: [only[0]] },
  )
  expect(cases[only[0]].reason).toContain('ui_locales beside')
})
