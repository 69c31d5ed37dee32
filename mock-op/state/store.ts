import type { Adapter, AdapterPayload } from 'oidc-provider'

interface Entry {
  payload: AdapterPayload
  expiresAt: number
}

const SWEEP_EVERY_MS = 10_000

/** oidc-provider's storage. Its default is one LRU for the whole process, which would evict logins under load. */
export class Store {
  readonly #entries = new Map<string, Entry>()
  #sweptAt = Date.now()

  adapter = (model: string): Adapter => {
    const key = (id: string): string => `${model}:${id}`
    const find = (id: string): AdapterPayload | undefined => {
      const entry = this.#entries.get(key(id))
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
  }

  #drop(matches: (entry: Entry, key: string) => boolean): void {
    for (const [key, entry] of this.#entries) if (matches(entry, key)) this.#entries.delete(key)
  }
}
