import { expect, test } from 'vitest'
import { secretDerivedKey } from './secret-key.ts'
import { tokenHash } from './token-hash.ts'

// The first two are the examples of Core, appendices A.3 and A.4. The rest are from `openssl dgst`.
test.each([
  ['RS256', 'jHkWEdUXMU1BwAsC4vtUsZwnNvTIxEl0z9K3vx5KF0Y', '77QmUPtjPfzWtF2AnpK9RQ'],
  ['RS256', 'Qcb0Orv1zh30vL1MPRsbm-diHiMwcLyZvn1arpZv-Jxf_11jnpEX3Tgfvk', 'LDktKdoQak3Pk0cnXxCltA'],
  ['ES384', 'an-access-token', 'p3iANihy1MamculNPUrQ8HsBkouO-q2I'],
  ['HS512', 'an-access-token', 'nM_8k04LoVPQDh1346b6eHC5pCiIJeMDBg3Dhz6Pbt4'],
  ['EdDSA', 'an-access-token', 'nM_8k04LoVPQDh1346b6eHC5pCiIJeMDBg3Dhz6Pbt4'],
])('the hash claim under %s of %s', (alg, value, hash) => {
  expect(tokenHash(value, alg)).toBe(hash)
})

const SHA256 = '4320908009a9ec8065e63cac083a0ac71580a82263631710a03e745a1d5a4fc9'
const SHA384 = 'a962a0d5fd227e8f0b07fb83249647abbd7a0bb608f1f608db762846a8893b0ed6a974ee727c92b65b025afe5997680b'
const SHA512 =
  '3a346d64f37883212191bb7cd278a1a3d6a12fae529e59cd01e453c8c2514e9f898dc7ae69c81e478a92969ba871da39ceba29df61e5283916bf0a0d080708b8'

test.each([
  ['A128KW', 'A256CBC-HS512', SHA256.slice(0, 32)],
  ['A192GCMKW', 'A128GCM', SHA256.slice(0, 48)],
  ['A256KW', 'A128GCM', SHA256],
  ['dir', 'A128GCM', SHA256.slice(0, 32)],
  ['dir', 'A128CBC-HS256', SHA256],
  ['dir', 'A192CBC-HS384', SHA384],
  ['dir', 'A256CBC-HS512', SHA512],
])('the key from the secret for %s with %s', (alg, enc, hex) => {
  expect(Buffer.from(secretDerivedKey('sécret-of-the-client', alg, enc)).toString('hex')).toBe(hex)
})
