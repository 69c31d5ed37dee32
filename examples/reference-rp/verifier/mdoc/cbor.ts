import { decode, encode, Tagged } from 'cborg'
import { ensure } from '../../refusal.ts'

export type CborMap = Map<unknown, unknown>

const EMBEDDED = 24
const asItIs = (content: () => unknown): unknown => content()

/** A time (0), a COSE_Sign1 (18) and a date (1004) are read without their tags. */
const TAGS = { ...Tagged.preserve(EMBEDDED), 0: asItIs, 18: asItIs, 1004: asItIs }

export const fromCbor = (bytes: Uint8Array): unknown =>
  decode(bytes, { useMaps: true, rejectDuplicateMapKeys: true, tags: TAGS })

export function mapOf(value: unknown, name: string): CborMap {
  ensure(value instanceof Map, `${name} is missing, or is not a map`)
  return value
}

export function bytesOf(value: unknown, name: string): Uint8Array {
  ensure(value instanceof Uint8Array, `${name} is missing, or is not a byte string`)
  return value
}

/** What is signed or hashed travels as CBOR within CBOR, so that its bytes stay as they are. */
export function embeddedMap(value: unknown, name: string): CborMap {
  ensure(value instanceof Tagged, `${name} is not embedded CBOR`)
  return mapOf(fromCbor(bytesOf(value.value, name)), name)
}

export const embed = (value: unknown): Uint8Array => encode(new Tagged(EMBEDDED, encode(value)))
