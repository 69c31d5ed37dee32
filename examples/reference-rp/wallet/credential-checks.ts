import { createHash } from 'node:crypto'
import type { JWK } from 'jose'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import type { Trust } from './trust.ts'

interface Payload {
  _sd?: string[]
  exp?: number
  cnf?: { jwk?: JWK }
}

/** Verifies SD-JWT VCs whose disclosures are all at the top level. */
export class CredentialChecks {
  readonly #trust: Trust

  constructor(trust: Trust) {
    this.#trust = trust
  }

  /** `keys` are those of the proofs. A credential may be for any of them. */
  claimsOfAll(credentials: string[], keys: JWK[]): Promise<Json[]> {
    return Promise.all(credentials.map((credential) => this.claimsOf(credential, keys)))
  }

  async claimsOf(credential: string, keys: JWK[]): Promise<Json> {
    const [jwt = '', ...disclosures] = credential.split('~')
    ensure(disclosures.pop() === '', 'the credential has a key binding')
    const payload = await this.#trust.claimsOf<Payload>(jwt, 'dc+sd-jwt')
    ensure(this.isCurrent(payload), 'the credential has expired')
    ensure(this.isBoundTo(keys, payload), 'the credential is bound to another key')
    return Object.fromEntries(
      disclosures.map((disclosure) => {
        ensure(this.isReferenced(disclosure, payload), 'no digest points to a disclosure')
        const [_salt, name, value] = JSON.parse(Buffer.from(disclosure, 'base64url').toString())
        return [name, value]
      }),
    )
  }

  isCurrent({ exp }: Payload): boolean {
    return exp === undefined || exp > Date.now() / 1000
  }

  isBoundTo(keys: JWK[], { cnf }: Payload): boolean {
    return keys.some(({ x, y }) => x === cnf?.jwk?.x && y === cnf?.jwk?.y)
  }

  isReferenced(disclosure: string, { _sd: digests = [] }: Payload): boolean {
    return digests.includes(createHash('sha256').update(disclosure).digest('base64url'))
  }
}
