import type { Adapter, AdapterPayload } from 'oidc-provider'

interface Entry {
  payload: AdapterPayload
  expiresAt: number
}

const SWEEP_EVERY_MS = 10_000

/** oidc-provider's storage. Its default is one LRU for the whole process, which would evict logins under load. */
export class Store {
  readonly #entries = new Map<string, Entry>()
  /** The key of the opaque token that each JWT stands for. It outlasts that token, so that a revocation shows. */
  readonly #aliases = new Map<string, { key: string; expiresAt: number }>()
  #sweptAt = Date.now()

  adapter = (model: string): Adapter => {
    const key = (id: string): string => `${model}:${id}`
    const find = (id: string): AdapterPayload | undefined => {
      const alias = this.#aliases.get(id)?.key
      const entry = this.#entries.get(alias?.startsWith(key('')) ? alias : key(id))
      return entry && entry.expiresAt > Date.now() ? entry.payload : undefined
    }
    return {
      upsert: async (id, payload, expiresIn) => {
        this.#sweep()
        const entry = { payload, expiresAt: expiresIn ? Date.now() + expiresIn * 1000 : Number.POSITIVE_INFINITY }
        this.#entries.set(key(id), entry)
        if (model === 'Session') this.#entries.set(key(`uid:${payload.uid}`), entry)
      },
      find: async (id) => find(id),
      findByUid: async (uid) => find(`uid:${uid}`),
      findByUserCode: async () => undefined,
      consume: async (id) => {
        const payload = find(id)
        if (payload) payload.consumed = Math.floor(Date.now() / 1000)
      },
      destroy: async (id) => {
        if (model === 'Session') this.#entries.delete(key(`uid:${find(id)?.uid}`))
        this.#entries.delete(key(id))
      },
      revokeByGrantId: async (grantId) =>
        this.#drop(({ payload }, name) => name.startsWith(key('')) && payload.grantId === grantId),
    }
  }

  /** From now on, whoever brings the JWT has brought that opaque token. */
  addAlias(jwt: string, model: string, id: string): void {
    const key = `${model}:${id}`
    this.#aliases.set(jwt, { key, expiresAt: this.#entries.get(key)?.expiresAt ?? 0 })
  }

  isAlias(jwt: string): boolean {
    return this.#aliases.has(jwt)
  }

  /** The token behind the alias is revoked, used up or expired. */
  isSpent(jwt: string): boolean {
    const entry = this.#entries.get(this.#aliases.get(jwt)?.key ?? '')
    return !entry || Boolean(entry.payload.consumed) || entry.expiresAt <= Date.now()
  }

  /** With all that was issued under the same grant, as RFC 7009 2.1 allows. */
  revoke(jwt: string): void {
    const { key: revoked = '' } = this.#aliases.get(jwt) ?? {}
    const grantId = this.#entries.get(revoked)?.payload.grantId
    this.#drop(({ payload }, key) => key === revoked || (grantId !== undefined && payload.grantId === grantId))
  }

  forgetAccount(accountId: string): void {
    this.#drop(({ payload }) => payload.accountId === accountId)
  }

  get size(): number {
    return this.#entries.size
  }

  #sweep(): void {
    const now = Date.now()
    if (now - this.#sweptAt < SWEEP_EVERY_MS) return
    this.#sweptAt = now
    this.#drop(({ expiresAt }) => expiresAt <= now)
    for (const [jwt, { expiresAt }] of this.#aliases) if (expiresAt <= now) this.#aliases.delete(jwt)
  }

  #drop(matches: (entry: Entry, key: string) => boolean): void {
    for (const [key, entry] of this.#entries) if (matches(entry, key)) this.#entries.delete(key)
  }
}
