import { createHash } from 'node:crypto'

/** The symmetric encryption key of Core 10.2: the left-most bits of a SHA-2 hash of the client secret. */
export function secretDerivedKey(secret: string, alg: string, enc: string): Uint8Array {
  const sizedBy = alg === 'dir' ? enc : alg
  // The CBC modes split their key between AES and the MAC, so the number after "HS" is its full size.
  const bits = Number((/-HS(\d+)$/.exec(sizedBy) ?? /^A(\d+)/.exec(sizedBy))?.[1])
  const hash = createHash(`sha${Math.max(bits, 256)}`)
  return hash
    .update(secret, 'utf8')
    .digest()
    .subarray(0, bits / 8)
}
