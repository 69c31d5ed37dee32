import { createHash, type KeyObject } from 'node:crypto'
import { compactVerify, decodeJwt, decodeProtectedHeader, type JWK, type ProtectedHeaderParameters } from 'jose'
import { Unreadable } from '../refusal.ts'
import type { Json } from '../settings.ts'

/** The one algorithm that the verifier announces and takes. */
export const ALG = 'ES256'

export interface Jwt {
  compact: string
  header: ProtectedHeaderParameters
  claims: Json
}

export const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const membersOf = (value: unknown): Json => (isObject(value) ? value : {})

export const sha256 = (data: string | Uint8Array): Buffer => createHash('sha256').update(data).digest()

/** Checks nothing but the form. */
export function parseJwt(compact: string, name: string): Jwt {
  try {
    return { compact, header: decodeProtectedHeader(compact), claims: decodeJwt(compact) }
  } catch {
    throw new Unreadable(`${name} is not a JWT`)
  }
}

export async function isSignedWith({ compact }: Jwt, keys: (KeyObject | JWK)[]): Promise<boolean> {
  const outcomes = await Promise.allSettled(keys.map((key) => compactVerify(compact, key, { algorithms: [ALG] })))
  return outcomes.some(({ status }) => status === 'fulfilled')
}
