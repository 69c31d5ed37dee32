import type { Discovery } from '../protocol/discovery.ts'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import type { ClaimChecks } from './claims.ts'
import type { Decryption } from './decryption.ts'
import type { Signatures } from './signature.ts'

const EVENT = 'http://schemas.openid.net/event/backchannel-logout'

type Uses = { discovery: Discovery; decryption: Decryption; signatures: Signatures; claims: ClaimChecks }

export class LogoutTokens {
  readonly #uses: Uses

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
    return claims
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
