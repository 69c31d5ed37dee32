import type { KeyObject } from 'node:crypto'
import type { JWK } from 'jose'
import type { Http } from '../../protocol/http.ts'
import { ensure } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import type { Certificates } from '../certificates.ts'
import type { Jwt } from '../jwt.ts'
import type { VerifierSettings } from '../settings.ts'

type Uses = { settings: VerifierSettings; http: Http; certificates: Certificates }

/** SD-JWT VC 3.5. The settings choose the mechanism, so that a forger cannot. */
export class IssuerKeys {
  readonly #uses: Uses
  readonly #published = new Map<string, JWK[]>()

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async candidates(jwt: Jwt): Promise<(KeyObject | JWK)[]> {
    const { x5c = [], kid } = jwt.header
    const { settings, certificates } = this.#uses
    if (settings.issuerKeys !== 'metadata') {
      return [certificates.trustedKey(x5c.map((text) => Buffer.from(text, 'base64')))]
    }
    const issuer = this.issuerOf(jwt)
    const fitting = () => (this.#published.get(issuer) ?? []).filter((key) => kid === undefined || key.kid === kid)
    if (!fitting().length) this.#published.set(issuer, await this.#fetchKeys(issuer))
    return fitting()
  }

  /** Anyone can publish metadata, so the token has no say in whose is read. */
  issuerOf(_jwt: Jwt): string {
    return this.#uses.settings.issuer
  }

  isOwnMetadata({ issuer }: Json, expected: string): boolean {
    return issuer === expected
  }

  async #fetchKeys(issuer: string): Promise<JWK[]> {
    const { origin, pathname } = new URL(issuer)
    const metadata = await this.#get(`${origin}/.well-known/jwt-vc-issuer${pathname.replace(/\/$/, '')}`)
    ensure(this.isOwnMetadata(metadata, issuer), 'the metadata is that of another issuer')
    return (metadata.jwks ?? (await this.#get(metadata.jwks_uri))).keys
  }

  async #get(url: string) {
    const response = await this.#uses.http.fetch(url)
    ensure(response.ok, `${url} answered ${response.status}`)
    return response.json()
  }
}
