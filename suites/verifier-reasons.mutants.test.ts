import { expect, test } from 'vitest'
import { scoreReference } from '../harness/testing/reference.ts'
import { catalogue } from './catalogue.ts'
import { casesOf } from './entries.ts'
import { rowsOf } from './testing/mutants.ts'
import { SETUPS } from './testing/setups.ts'

const BAD_CHAIN = 'does not lead to the trust anchor|not issued by the next|no certificate chain'

/** By setup and by a pattern for the reason, the cases that must be refused for it, in each of their forms. */
const REASONS = {
  verifier: {
    'are 2 presentations': 'vp/response/two-presentations',
    'credential has the type': 'vp/query/other-type',
    'claim that was asked for is missing': 'vp/query/claim-withheld',
    'state is not that of the request': 'vp/state/unknown',
    'signature of the credential': 'sd-jwt/issuer/signature-invalid',
    'credential has the algorithm none': 'sd-jwt/issuer/alg-none',
    [BAD_CHAIN]: 'sd-jwt/issuer/untrusted-chain',
    'is no CA': 'sd-jwt/issuer/not-a-ca',
    'credential has the typ': 'sd-jwt/issuer/typ-wrong',
    'credential has expired': 'sd-jwt/validity/expired',
    'credential is not valid yet': 'sd-jwt/validity/not-yet-valid',
    'no digest refers': 'sd-jwt/disclosures/{unreferenced,value-altered}',
    'digest occurs twice': 'sd-jwt/disclosures/digest-twice',
    'name of another claim': 'sd-jwt/disclosures/name-clash',
    'reserved name': 'sd-jwt/disclosures/reserved-name',
    'is not a salt': 'sd-jwt/disclosures/wrong-length',
    'no key binding': 'sd-jwt/key-binding/missing',
    'signature of the key binding': 'sd-jwt/key-binding/{signature-invalid,other-key}',
    'binding has the algorithm none': 'sd-jwt/key-binding/alg-none',
    'binding has the typ': 'sd-jwt/key-binding/typ-wrong',
    'another nonce': 'sd-jwt/key-binding/nonce-other-login',
    'another audience': 'sd-jwt/key-binding/{aud-wrong,aud-unprefixed}',
    'hash of another presentation': 'sd-jwt/key-binding/sd-hash-wrong',
    'too old': 'sd-jwt/key-binding/iat-past',
    'from the future': 'sd-jwt/key-binding/iat-future',
    'is revoked': 'sd-jwt/status/revoked',
    [`signature of the status list|${BAD_CHAIN}`]: 'sd-jwt/status/list-forged',
    'outside the status list': 'sd-jwt/status/index-out-of-range',
  },
  'verifier-haip': {
    'another browser': 'vp/session/other-browser',
    'not encrypted': 'vp/downgrade/plaintext',
  },
  'verifier-api': {
    'from another issuer': 'sd-jwt/issuer/unknown-issuer',
    'metadata is that of another issuer': 'sd-jwt/issuer/metadata-mismatch',
  },
  'verifier-cross-device': { 'no presentation for': 'vp/query/credential-missing' },
  'verifier-mdoc': {
    'signature of the MSO': 'mdoc/issuer/signature-invalid',
    [BAD_CHAIN]: 'mdoc/issuer/untrusted-chain',
    'is no CA': 'mdoc/issuer/not-a-ca',
    'does not have the digest': 'mdoc/issuer/value-altered',
    'another type of document': 'mdoc/issuer/doctype-relabelled',
    'MSO has expired': 'mdoc/issuer/expired',
    'MSO is not valid yet': 'mdoc/issuer/not-yet-valid',
    'no device signature': 'mdoc/device/missing',
    'device signature is wrong': 'mdoc/device/{other-key,transcript-nonce,transcript-client-id}',
  },
  'verifier-siop': {
    'signature of the ID token': 'siop/id-token/signature-invalid',
    'not the thumbprint': 'siop/id-token/sub-not-thumbprint',
    'another audience': 'siop/id-token/aud-wrong',
    'another nonce': 'siop/id-token/nonce-wrong',
    'has expired': 'siop/id-token/expired',
  },
}

const rows = rowsOf(REASONS).flatMap(({ setup, flaw: reason, ids }) => ids.map((id) => ({ setup, reason, id })))

// A refusal for any other reason would let a verifier pass without the check.
test.each(rows)('the strict verifier refuses $id for its own defect', async ({ setup, reason, id }) => {
  const lines = []
  await scoreReference({ ...SETUPS[setup], log: (line) => lines.push(line) }, { only: [id], workers: 1 })
  const [_ofCalibration, ...refusals] = lines
  expect(refusals).not.toEqual([])
  expect(refusals.filter((line) => !new RegExp(reason).test(line))).toEqual([])
})

test('each refusal by a verifier has its reason here', () => {
  const refusals = casesOf(catalogue.filter(({ kind }) => kind === 'verifier'))
    .filter(({ testCase }) => testCase.expected === 'rejected')
    .map(({ id }) => id)
  // There the result is only held back, and nothing is refused.
  expect(refusals.filter((id) => !rows.some((row) => row.id === id))).toEqual(['vp/session/not-redirected'])
})
