import type { KeyObject } from 'node:crypto'
import { compactVerify, decodeProtectedHeader, type ProtectedHeaderParameters } from 'jose'
import { ensure, Unreadable } from '../refusal.ts'
import { type Json, registered, type Settings } from '../settings.ts'
import type { KeySet } from './key-set.ts'

export type Header = ProtectedHeaderParameters & { alg: string }

export interface Jws {
  header: Header
  claims: Json
}

type Uses = { settings: Settings; keys: KeySet }

export class Signatures {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  registeredAlg(use: 'id_token' | 'userinfo' | 'authorization'): string {
    return registered(this.#uses.settings, `${use}_signed_response_alg`) ?? 'RS256'
  }

  /** The header and the claims of a JWS that has that algorithm and a good signature. By default, the OP's. */
  async verify(jws: string, alg: string, keys = this.#uses.keys): Promise<Jws> {
    const parsed = this.parse(jws)
    const { header } = parsed
    ensure(this.allowsAlg(header, alg), `the token has the algorithm ${header.alg}`)
    ensure(this.understands(header), 'the token has an unknown critical header')
    // Only a client that registered for unsigned tokens gets this far with one.
    if (header.alg !== 'none') ensure(await this.isSigned(jws, header, keys), 'the signature is wrong')
    return parsed
  }

  parse(jws: string): Jws {
    const [, payload = '', signature] = jws.split('.')
    try {
      const claims = JSON.parse(Buffer.from(payload, 'base64url').toString())
      const { alg = '', ...header } = decodeProtectedHeader(jws)
      if (signature !== undefined && claims.constructor === Object) return { header: { ...header, alg }, claims }
    } catch {
      // The refusal below covers it.
    }
    throw new Unreadable('the token is not a JWT')
  }

  allowsAlg(header: Header, alg: string): boolean {
    return header.alg === alg
  }

  understands({ crit }: Header): boolean {
    return crit === undefined
  }

  async isSigned(jws: string, header: Header, keys: KeySet): Promise<boolean> {
    // `understands` has ruled on these.
    const crit = Object.fromEntries((header.crit ?? []).map((name) => [name, true]))
    const candidates = await this.keysFor(header, keys)
    const outcomes = await Promise.allSettled(candidates.map((key) => compactVerify(jws, key, { crit })))
    return outcomes.some(({ status }) => status === 'fulfilled')
  }

  async keysFor(header: Header, keys: KeySet): Promise<(KeyObject | Uint8Array)[]> {
    return header.alg.startsWith('HS') ? [Buffer.from(this.#uses.settings.clientSecret ?? '')] : keys.candidates(header)
  }
}
