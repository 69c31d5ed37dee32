import { createPublicKey, type KeyObject } from 'node:crypto'
import type { JWK } from 'jose'
import type { Http } from '../protocol/http.ts'

interface Wanted {
  alg: string
  kid?: string
}

const COOL_DOWN_MS = 30_000
const KEY_TYPES: Record<string, string> = { RS: 'RSA', PS: 'RSA', ES: 'EC', Ed: 'OKP' }

export const publicKeyOf = (jwk: JWK): KeyObject => createPublicKey({ key: { ...jwk }, format: 'jwk' })

/** A provider's keys: cached, and fetched again for an unknown kid, though not too often. */
export class KeySet {
  readonly #http: Http
  readonly #url: () => string
  #keys?: Promise<JWK[]>
  #refetchedAt = 0

  constructor(http: Http, url: () => string) {
    this.#http = http
    this.#url = url
  }

  async candidates(wanted: Wanted): Promise<KeyObject[]> {
    const cached = await this.cached()
    const isUnknown = wanted.kid && !cached.some(({ kid }) => kid === wanted.kid)
    const keys = isUnknown && this.mayRefetch() ? await this.refetched() : cached
    return this.select(keys, wanted).map(publicKeyOf)
  }

  cached(): Promise<JWK[]> {
    this.#keys ??= this.published()
    return this.#keys
  }

  mayRefetch(): boolean {
    return Date.now() - this.#refetchedAt > COOL_DOWN_MS
  }

  refetched(): Promise<JWK[]> {
    this.#refetchedAt = Date.now()
    this.#keys = this.published()
    return this.#keys
  }

  select(keys: JWK[], { alg, kid }: Wanted): JWK[] {
    return keys.filter(
      (key) =>
        key.kty === KEY_TYPES[alg.slice(0, 2)] &&
        (!kid || key.kid === kid) &&
        (key.alg ?? alg) === alg &&
        (key.use ?? 'sig') === 'sig',
    )
  }

  /** The others are passed over. */
  isKnown({ kty = '', crv }: JWK): boolean {
    return Object.values(KEY_TYPES).includes(kty) && crv !== 'Ed448' && crv !== 'secp256k1'
  }

  async published(): Promise<JWK[]> {
    const { keys }: { keys: JWK[] } = await (await this.#http.fetch(this.#url())).json()
    return keys.filter((key) => this.isKnown(key))
  }
}
