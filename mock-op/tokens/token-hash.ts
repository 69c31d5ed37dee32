import { createHash } from 'node:crypto'

/** `at_hash`, `c_hash` or `s_hash`: the left half of the hash that goes with the algorithm (Core 3.3.2.11). */
export function tokenHash(value: string, alg: string): string {
  const bits = alg.startsWith('Ed') ? '512' : (/(384|512)$/.exec(alg)?.[1] ?? '256')
  const digest = createHash(`sha${bits}`).update(value, 'ascii').digest()
  return digest.subarray(0, digest.length / 2).toString('base64url')
}

/** The hash claim for each value that is there. */
export const hashClaims = (values: Record<string, string | undefined>, alg: string): Record<string, string> =>
  Object.fromEntries(
    Object.entries(values).flatMap(([claim, value]) => (value ? [[claim, tokenHash(value, alg)]] : [])),
  )
