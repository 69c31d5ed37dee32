import type { JWK } from 'jose'
import { ensure } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import { LEEWAY, now } from '../../tokens/claims.ts'
import { audienceOf, type Transaction } from '../exchange/transactions.ts'
import { ALG, isSignedWith, type Jwt, membersOf, parseJwt, sha256 } from '../jwt.ts'

/** What a key binding JWT must be bound to. */
interface Bound {
  /** The presentation up to its last tilde. */
  sdJwt: string
  /** Those of the credential. */
  claims: Json
  transaction: Transaction
}

const MAX_AGE = 600

/** RFC 9901 7.3, step 5. */
export class KeyBinding {
  async check(compact: string, { sdJwt, claims, transaction }: Bound): Promise<void> {
    ensure(compact, 'there is no key binding')
    const jwt = parseJwt(compact, 'the key binding')
    await this.checkSignature(jwt, claims)
    ensure(this.hasRightType(jwt), `the key binding has the typ ${jwt.header.typ}`)
    ensure(this.isRecent(jwt.claims), 'the key binding is too old')
    ensure(this.isNotAhead(jwt.claims), 'the key binding is from the future')
    ensure(this.hasNonce(jwt.claims, transaction.request.nonce), 'the key binding has another nonce')
    ensure(this.hasAudience(jwt.claims, audienceOf(transaction)), 'the key binding is for another audience')
    ensure(this.covers(jwt.claims, sdJwt), 'the key binding has the hash of another presentation')
  }

  async checkSignature(jwt: Jwt, credential: Json): Promise<void> {
    ensure(jwt.header.alg === ALG, `the key binding has the algorithm ${jwt.header.alg}`)
    ensure(await this.isSigned(jwt, this.holderKey(credential, jwt)), 'the signature of the key binding is wrong')
  }

  /** Only the issuer can say whose credential it is. */
  holderKey({ cnf }: Json, _jwt: Jwt): JWK {
    return membersOf(membersOf(cnf).jwk)
  }

  isSigned(jwt: Jwt, key: JWK): Promise<boolean> {
    return isSignedWith(jwt, [key])
  }

  hasRightType({ header }: Jwt): boolean {
    return header.typ === 'kb+jwt'
  }

  isRecent({ iat }: Json): boolean {
    return typeof iat === 'number' && iat > now() - MAX_AGE
  }

  isNotAhead({ iat }: Json): boolean {
    return Number(iat) <= now() + LEEWAY
  }

  hasNonce({ nonce }: Json, sent: string): boolean {
    return nonce === sent
  }

  /** The prefix is a part of the client ID. */
  hasAudience({ aud }: Json, audience?: string): boolean {
    return aud === audience
  }

  covers({ sd_hash }: Json, sdJwt: string): boolean {
    return sd_hash === sha256(sdJwt).toString('base64url')
  }
}
