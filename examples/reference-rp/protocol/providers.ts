import { ensure } from '../refusal.ts'
import type { Settings } from '../settings.ts'
import { now } from '../tokens/claims.ts'
import type { AuthorizationRequests, PendingLogin } from './authorization-request.ts'
import type { Discovery } from './discovery.ts'
import type { RelyingParty } from './relying-party.ts'

/** The RP's dealings with one provider. */
export interface Provider {
  discovery: Discovery
  requests: AuthorizationRequests
  rp: RelyingParty
}

export class Providers {
  /** Set by whoever puts the RP together. */
  assemble?: (issuer: string) => Provider
  readonly #settings: Settings
  readonly #own: Provider
  readonly #byIssuer = new Map<string, Provider>()

  constructor(settings: Settings, own: Provider) {
    this.#settings = settings
    this.#own = own
    this.#byIssuer.set(settings.issuer, own)
  }

  async toBeginAt(issuer: string): Promise<Provider> {
    const { secondIssuer, trustAnchor } = this.#settings
    const known = this.#byIssuer.get(issuer)
    if (known && known.discovery.expiresAt > now()) return known
    const provider = known ?? (trustAnchor || issuer === secondIssuer ? this.assemble?.(issuer) : undefined)
    ensure(provider, `${issuer} is none of our providers`)
    await provider.discovery.adopt(issuer)
    this.#byIssuer.set(issuer, provider)
    return provider
  }

  toFinish(pending: PendingLogin | undefined): Provider {
    return this.#byIssuer.get(pending?.issuer ?? '') ?? this.#own
  }

  isRightCallback(path: string, pending: PendingLogin | undefined): boolean {
    return !this.#settings.hasTwoCallbacks || URL.parse(pending?.request.redirect_uri ?? '')?.pathname === path
  }
}
