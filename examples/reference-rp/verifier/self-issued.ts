import { calculateJwkThumbprintUri } from 'jose'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import { LEEWAY, listOf, now } from '../tokens/claims.ts'
import { audienceOf, type Transaction } from './exchange/transactions.ts'
import { isSignedWith, type Jwt, membersOf, parseJwt } from './jwt.ts'

export const THUMBPRINT_SYNTAX = 'urn:ietf:params:oauth:jwk-thumbprint'

/** SIOPv2 11.1. */
export class SelfIssuedTokens {
  async verify(compact: string, transaction: Transaction): Promise<Json> {
    const token = parseJwt(compact, 'the ID token')
    const { claims } = token
    ensure(this.isSelfIssued(claims), 'the ID token is not self-issued')
    ensure(this.hasAudience(claims, audienceOf(transaction)), 'the ID token is for another audience')
    ensure(await this.isSigned(token), 'the signature of the ID token is wrong')
    ensure(await this.isSubjectsKey(claims), 'the subject is not the thumbprint of the key')
    ensure(this.isUnexpired(claims), 'the ID token has expired')
    ensure(this.hasNonce(claims, transaction.request.nonce), 'the ID token has another nonce')
    return claims
  }

  isSelfIssued({ iss, sub }: Json): boolean {
    return iss === sub
  }

  hasAudience({ aud }: Json, audience?: string): boolean {
    return listOf(aud).includes(audience)
  }

  isSigned(token: Jwt): Promise<boolean> {
    return isSignedWith(token, [membersOf(token.claims.sub_jwk)])
  }

  /** The token brings its own key, so only this ties the signature to the user. */
  async isSubjectsKey({ sub, sub_jwk }: Json): Promise<boolean> {
    return sub === (await calculateJwkThumbprintUri(membersOf(sub_jwk)))
  }

  isUnexpired({ exp }: Json): boolean {
    return typeof exp === 'number' && exp > now() - LEEWAY
  }

  hasNonce({ nonce }: Json, sent: string): boolean {
    return nonce === sent
  }
}
