import type { Discovery } from '../protocol/discovery.ts'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import type { ClaimChecks } from './claims.ts'
import type { Decryption } from './decryption.ts'
import type { Signatures } from './signature.ts'

const EVENT = 'http://schemas.openid.net/event/backchannel-logout'

/** Longer than any leeway for exp. */
const REMEMBERED_S = 600

type Uses = { discovery: Discovery; decryption: Decryption; signatures: Signatures; claims: ClaimChecks }

export class LogoutTokens {
  readonly #uses: Uses
  /** When each token that was taken expires, by its jti. */
  readonly #seen = new Map<unknown, number>()

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async validate(token: string): Promise<Json> {
    const { discovery, decryption, signatures, claims: checks } = this.#uses
    const jws = await decryption.opened(token, 'id_token')
    const { claims } = await signatures.verify(jws, signatures.registeredAlg('id_token'))
    checks.check(claims, { issuer: discovery.metadata.issuer }, ['iss', 'aud', 'exp', 'iat'])
    ensure(this.isForLogout(Object.keys(claims.events ?? {})), 'the token is not for a logout')
    ensure(this.hasNoNonce(claims), 'the token has a nonce')
    ensure(this.namesSession(claims), 'the token names no session')
    ensure(this.isNew(claims), 'the token has come before')
    return claims
  }

  isNew({ jti, exp }: Json): boolean {
    for (const [id, expiry] of this.#seen) if (expiry + REMEMBERED_S < Date.now() / 1000) this.#seen.delete(id)
    const isNew = !this.#seen.has(jti)
    this.#seen.set(jti, Number(exp))
    return isNew
  }

  isForLogout(events: string[]): boolean {
    return events.includes(EVENT)
  }

  hasNoNonce({ nonce }: Json): boolean {
    return nonce === undefined
  }

  namesSession({ sub, sid }: Json): boolean {
    return Boolean(sub || sid)
  }
}
