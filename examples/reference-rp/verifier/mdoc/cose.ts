import { createPublicKey, type KeyObject, verify } from 'node:crypto'
import { encode } from 'cborg'
import { ensure } from '../../refusal.ts'
import { bytesOf, type CborMap, fromCbor, mapOf } from './cbor.ts'

export interface Sign1 {
  protectedBytes: Uint8Array
  alg: unknown
  /** In DER, with the signer's certificate first. */
  chain: Uint8Array[]
  /** Null when it is detached. */
  payload: unknown
  signature: Uint8Array
}

const HEADER = { alg: 1, x5chain: 33 }
const KEY = { crv: -1, x: -2, y: -3 }
const ES256 = -7
const P256 = 1

export function parseSign1(value: unknown, name: string): Sign1 {
  ensure(Array.isArray(value) && value.length === 4, `${name} is missing, or is not a COSE_Sign1`)
  const [first, unprotected, payload, signature] = value
  const protectedBytes = bytesOf(first, 'the protected header')
  const header = mapOf(fromCbor(protectedBytes), 'the protected header')
  const chain = header.get(HEADER.x5chain) ?? mapOf(unprotected, 'the unprotected header').get(HEADER.x5chain) ?? []
  return {
    protectedBytes,
    alg: header.get(HEADER.alg),
    chain: [chain].flat().map((der) => bytesOf(der, 'a certificate')),
    payload,
    signature: bytesOf(signature, 'the signature'),
  }
}

export function isSignedWith({ protectedBytes, alg, payload, signature }: Sign1, key: KeyObject): boolean {
  const signed = encode(['Signature1', protectedBytes, new Uint8Array(), payload])
  return alg === ES256 && verify('sha256', signed, { key, dsaEncoding: 'ieee-p1363' }, signature)
}

export function publicKeyOf(coseKey: CborMap): KeyObject {
  ensure(coseKey.get(KEY.crv) === P256, 'the device key is not on P-256')
  const [x, y] = [KEY.x, KEY.y].map((label) =>
    Buffer.from(bytesOf(coseKey.get(label), 'a coordinate')).toString('base64url'),
  )
  return createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: 'P-256', x, y } })
}
