import { createHash } from 'node:crypto'
import { checkClaims, type Expectations } from './claims.ts'
import type { OpClient } from './op-client.ts'
import { decrypt } from './own-keys.ts'
import { ensure, type Json } from './settings.ts'
import { Unreadable, verifyJws } from './signature.ts'

function halfHash(value: string, alg: string): string {
  const digest = createHash(alg.startsWith('Ed') ? 'sha512' : `sha${/\d{3}$/.exec(alg) ?? 256}`)
    .update(value)
    .digest()
  return digest.subarray(0, digest.length / 2).toString('base64url')
}

/** `beside` holds the callback's parameters, for a token that came with them. */
export async function validateIdToken(
  token: string | undefined,
  op: OpClient,
  expected: Omit<Expectations, 'issuer'>,
  beside: Record<string, string> = {},
): Promise<Json> {
  const { rules } = op
  if (!token) throw new Unreadable('there is no ID token')
  const jws = await decrypt(token, 'id_token', rules)
  const isBare = rules.has('decryption-taken-for-proof') && jws.startsWith('{')
  const { header, claims } = isBare
    ? { header: { alg: 'none', typ: 'JWT' }, claims: JSON.parse(jws) }
    : await verifyJws(jws, op.verifier('id_token'))
  ensure((header.typ ?? 'JWT') === 'JWT' || rules.has('typ-unchecked'), `the token is of the type ${header.typ}`)
  checkClaims(claims, rules, { ...expected, issuer: op.metadata.issuer })
  for (const [claim, value] of Object.entries({
    at_hash: beside.access_token,
    c_hash: beside.code,
    s_hash: beside.state,
  })) {
    const isOptional = claim === 's_hash' || rules.has('hash-if-present')
    if (!value || rules.has('hash-unchecked') || (isOptional && claims[claim] === undefined)) continue
    ensure(claims[claim] === halfHash(value, header.alg), `${claim} is wrong`)
  }
  return claims
}
