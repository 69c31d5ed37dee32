import { type Json, registered, type Settings } from '../settings.ts'
import type { ClaimChecks } from '../tokens/claims.ts'
import type { Decryption } from '../tokens/decryption.ts'
import type { Signatures } from '../tokens/signature.ts'
import type { ClaimSources } from './claim-sources.ts'
import type { Discovery } from './discovery.ts'
import type { OpClient } from './op-client.ts'

type Uses = {
  settings: Settings
  discovery: Discovery
  op: OpClient
  decryption: Decryption
  signatures: Signatures
  claims: ClaimChecks
  sources: ClaimSources
}

export class UserInfo {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** What does not hold is dropped, and the login goes on. */
  async claimsFor(accessToken: string, subject: unknown): Promise<Json> {
    const { op, sources } = this.#uses
    const claims = await this.read(await op.userinfo(accessToken)).catch(() => undefined)
    return claims && this.isAbout(subject, claims) ? sources.resolved(claims) : {}
  }

  async read(response: Response): Promise<Json> {
    const { settings, decryption } = this.#uses
    const text = await decryption.opened(await response.text(), 'userinfo')
    if (!registered(settings, 'userinfo_signed_response_alg')) return JSON.parse(text)
    return this.verified(text)
  }

  async verified(jwt: string): Promise<Json> {
    const { signatures } = this.#uses
    const { claims } = await signatures.verify(jwt, signatures.registeredAlg('userinfo'))
    this.checkParties(claims)
    return claims
  }

  checkParties(claims: Json): void {
    this.#uses.claims.check(claims, { issuer: this.#uses.discovery.metadata.issuer }, ['iss', 'aud'])
  }

  isAbout(subject: unknown, { sub }: Json): boolean {
    return sub === subject
  }
}
