import { type KeyObject, X509Certificate } from 'node:crypto'
import { compactVerify, decodeProtectedHeader, type JWK, type ProtectedHeaderParameters } from 'jose'
import { type KeySet, publicKeyOf } from './key-set.ts'
import { ensure, type Json, Refusal, type Rules } from './settings.ts'

/** The token could not be parsed or decrypted at all. */
export class Unreadable extends Refusal {}

export interface Verifier {
  rules: Rules
  keys: KeySet
  /** The algorithm that the client registered for this kind of token. */
  alg: string
  advertisedAlgs?: string[]
}

type Header = ProtectedHeaderParameters & { alg: string }

const KNOWN_ALG = /^((HS|RS|PS|ES)(256|384|512)|EdDSA|Ed25519)$/

function parse(jws: string, rules: Rules): { header: Header; claims: Json } {
  const [, payload = '', signature] = jws.split('.')
  ensure(!rules.has('base64-not-url-safe') || !/[-_]/.test(payload), 'the payload is not base64')
  const text = Buffer.from(payload, 'base64url').toString()
  ensure(!rules.has('payload-ascii-only') || /^[ -~]*$/.test(text), 'the payload is not ASCII')
  try {
    const claims = JSON.parse(text)
    if (signature !== undefined && claims.constructor === Object)
      return { header: decodeProtectedHeader(jws) as Header, claims }
  } catch {
    // The refusal below covers it.
  }
  throw new Unreadable('the token is not a JWT')
}

async function keyFromHeader({ jwk, jku, x5u, x5c }: Header, rules: Rules): Promise<KeyObject | undefined> {
  if (jwk && rules.has('trusts-jwk-header')) return publicKeyOf(jwk as JWK)
  if (jku && rules.has('trusts-jku-header')) return publicKeyOf((await (await fetch(jku)).json()).keys[0])
  if (x5u && rules.has('trusts-x5u-header')) return new X509Certificate(await (await fetch(x5u)).text()).publicKey
  if (x5c && rules.has('trusts-x5c-header')) return new X509Certificate(Buffer.from(x5c[0] ?? '', 'base64')).publicKey
  return undefined
}

/** The form in which a confused RP holds the OP's public key, and so hands it to the MAC. */
const CONFUSIONS = {
  'mac-with-spki-pem': (key: KeyObject) => key.export({ type: 'spki', format: 'pem' }),
  'mac-with-pkcs1-pem': (key: KeyObject) => key.export({ type: 'pkcs1', format: 'pem' }),
  'mac-with-der': (key: KeyObject) => key.export({ type: 'spki', format: 'der' }),
}

const confusionOf = (rules: Rules) => Object.entries(CONFUSIONS).find(([flaw]) => rules.has(flaw))?.[1]

async function keysFor(header: Header, { rules, keys, alg }: Verifier): Promise<(KeyObject | Uint8Array)[]> {
  if (!header.alg.startsWith('HS')) {
    const supplied = await keyFromHeader(header, rules)
    return supplied ? [supplied] : keys.candidates(header)
  }
  const confusion = confusionOf(rules)
  if (confusion) return (await keys.candidates({ alg, kid: header.kid })).map((key) => Buffer.from(confusion(key)))
  const secret = rules.settings.clientSecret ?? ''
  if (rules.has('mac-secret-decoded')) return [Buffer.from(secret, 'base64url')]
  return [
    Buffer.from(secret),
    ...(rules.has('mac-tries-decoded-secret') ? [Buffer.from(secret, 'base64url')] : []),
    // An unset "previous secret", kept for rotation. HMAC pads it to zeros.
    ...(rules.has('mac-tries-unset-secret') ? [new Uint8Array(32)] : []),
  ]
}

function allowsAlg({ alg, kid }: Header, { rules, alg: registered, advertisedAlgs }: Verifier): boolean {
  const followsDiscovery = rules.has('alg-from-discovery') || rules.has('signature-only-under-own-alg')
  if (alg === registered || (followsDiscovery && advertisedAlgs?.includes(alg))) return true
  if (/^none$/i.test(alg))
    return (
      rules.has('alg-none-unchecked') ||
      (rules.has('alg-none-after-key-lookup') && kid !== undefined) ||
      (rules.has('alg-none-blocked-by-name') && alg !== 'none')
    )
  if (!KNOWN_ALG.test(alg)) return rules.has('alg-unknown-not-verified')
  return rules.has('alg-unchecked') || confusionOf(rules) !== undefined
}

/** The header and the claims of a JWS whose algorithm and signature hold. */
export async function verifyJws(jws: string, verifier: Verifier): Promise<{ header: Header; claims: Json }> {
  const { rules } = verifier
  const parsed = parse(jws, rules)
  const { header } = parsed
  ensure(allowsAlg(header, verifier), `the token has the algorithm ${header.alg}`)
  ensure(!header.crit || rules.has('crit-unchecked'), 'the token has an unknown critical header')
  if (!KNOWN_ALG.test(header.alg) || rules.has('signature-unchecked')) return parsed
  if (rules.has('signature-only-under-own-alg') && header.alg !== verifier.alg) return parsed
  if (rules.has('signature-if-present') && jws.endsWith('.')) return parsed
  const keys = await keysFor(header, verifier)
  if (rules.has('signature-if-key-known') && keys.length === 0) return parsed
  const crit = Object.fromEntries((header.crit ?? []).map((name) => [name, true]))
  const outcomes = await Promise.allSettled(keys.map((key) => compactVerify(jws, key, { crit })))
  ensure(
    outcomes.some(({ status }) => status === 'fulfilled'),
    'the signature is wrong',
  )
  return parsed
}
