import { createHash, type X509Certificate } from 'node:crypto'
import { TLSSocket } from 'node:tls'
import { calculateJwkThumbprint, compactVerify, decodeJwt, decodeProtectedHeader, EmbeddedJWK, type JWK } from 'jose'
import type { Context } from 'koa'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import { now } from '../tokens/claims.ts'

interface Confirmation {
  jkt?: string
  'x5t#S256'?: string
}

const PROOF_WINDOW = 300

export const sha256 = (data: string | Buffer): string => createHash('sha256').update(data).digest('base64url')

export const usesDpopScheme = (ctx: Context): boolean => /^dpop /i.test(ctx.get('authorization'))

/** Whether the caller is the one that a token is bound to. */
export class Bindings {
  async check(ctx: Context, token: string, { jkt, 'x5t#S256': thumbprint }: Confirmation): Promise<void> {
    const certificate = ctx.socket instanceof TLSSocket ? ctx.socket.getPeerX509Certificate() : undefined
    ensure(!thumbprint || this.isCertificate(thumbprint, certificate), 'the token is bound to another certificate')
    if (jkt) await this.checkProof(ctx, token, jkt)
  }

  isCertificate(thumbprint: string, presented?: X509Certificate): boolean {
    return presented !== undefined && sha256(presented.raw) === thumbprint
  }

  /** RFC 9449 4.3. */
  async checkProof(ctx: Context, token: string, jkt: string): Promise<void> {
    const proof = ctx.get('dpop')
    ensure(usesDpopScheme(ctx), 'a bound token came under another scheme')
    const { typ, jwk = {} } = decodeProtectedHeader(proof)
    const claims = decodeJwt(proof)
    await this.verifySignature(proof)
    ensure(this.hasRightType(typ), 'the proof is of another type')
    ensure(this.isFresh(claims), 'the proof is not fresh')
    ensure(this.hasId(claims), 'the proof has no jti')
    ensure(await this.isKey(jkt, jwk), 'the proof is by another key')
    ensure(this.isForRequest(claims, ctx), 'the proof is for another request')
    ensure(this.isForToken(claims, token), 'the proof is for another token')
  }

  async verifySignature(proof: string): Promise<void> {
    await compactVerify(proof, EmbeddedJWK)
  }

  hasRightType(typ?: string): boolean {
    return typ === 'dpop+jwt'
  }

  isFresh({ iat }: Json): boolean {
    return Math.abs(now() - Number(iat)) < PROOF_WINDOW
  }

  hasId({ jti }: Json): boolean {
    return Boolean(jti)
  }

  async isKey(jkt: string, jwk: JWK): Promise<boolean> {
    return (await calculateJwkThumbprint(jwk)) === jkt
  }

  isForRequest({ htu, htm }: Json, ctx: Context): boolean {
    return htu === ctx.href && htm === ctx.method
  }

  isForToken({ ath }: Json, token: string): boolean {
    return ath === sha256(token)
  }
}
