import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto'
import type { JWK } from 'jose'
import { ensure, type Rules } from './settings.ts'

const COOL_DOWN_MS = 30_000
const KEY_TYPES: Record<string, string> = { RS: 'RSA', PS: 'RSA', ES: 'EC', Ed: 'OKP' }

export const publicKeyOf = (jwk: JWK): KeyObject => createPublicKey({ key: jwk as JsonWebKey, format: 'jwk' })

/** The OP's keys: cached, and fetched again for an unknown kid, though not too often. */
export class KeySet {
  readonly #url: string
  readonly #rules: Rules
  #keys?: Promise<JWK[]>
  #refetchedAt = 0

  constructor(url: string, rules: Rules) {
    this.#url = url
    this.#rules = rules
  }

  async candidates({ alg, kid }: { alg: string; kid?: string }): Promise<KeyObject[]> {
    const rules = this.#rules
    ensure(kid || !rules.has('keys-kid-required'), 'the token has no kid')
    this.#keys ??= this.#fetch()
    let keys = await this.#keys
    const mayRefetch = rules.has('keys-refetch-unbounded') || Date.now() - this.#refetchedAt > COOL_DOWN_MS
    if (kid && !keys.some((key) => key.kid === kid) && mayRefetch && !rules.has('keys-never-refetched')) {
      this.#refetchedAt = Date.now()
      this.#keys = this.#fetch()
      const fresh = await this.#keys
      if (!rules.has('keys-refetched-too-late')) keys = fresh
    }
    if (rules.has('keys-first-only')) return keys.slice(0, 1).map(publicKeyOf)
    if (rules.has('keys-last-of-a-kid-wins')) keys = [...new Map(keys.map((key) => [key.kid, key])).values()]
    if (rules.has('keys-first-of-a-kid-wins')) keys = keys.filter((key) => key.kid === kid).slice(0, 1)
    const fits = (key: JWK): boolean =>
      key.kty === KEY_TYPES[alg.slice(0, 2)] &&
      (!kid || key.kid === kid) &&
      (key.alg ?? alg) === alg &&
      (key.use ?? (rules.has('keys-use-required') ? '' : 'sig')) === 'sig'
    return keys.filter(fits).map(publicKeyOf)
  }

  async #fetch(): Promise<JWK[]> {
    const { keys } = (await (await this.#rules.fetch(this.#url)).json()) as { keys: JWK[] }
    const isKnown = ({ kty, crv }: JWK): boolean => Object.values(KEY_TYPES).includes(kty ?? '') && crv !== 'Ed448'
    ensure(keys.every(isKnown) || !this.#rules.has('keys-all-must-be-known'), 'the JWKS has a key of an unknown type')
    return keys.filter(isKnown)
  }
}
