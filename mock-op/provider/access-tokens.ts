import { randomUUID } from 'node:crypto'
import { createLocalJWKSet, jwtVerify } from 'jose'
import { keyPairAlg } from '../messages/client.ts'
import type { Claims } from '../messages/messages.ts'
import type { Core } from './core.ts'
import type { Exchange } from './exchange.ts'

export const ACCESS_TOKEN_TYPE = 'at+jwt'
export const ACCESS_TOKEN_SECONDS = 3600

/** A JWT access token (RFC 9068), by way of the exchange's fault. */
export function issueAccessToken(
  exchange: Exchange,
  claims: Claims,
  typ = ACCESS_TOKEN_TYPE,
): Promise<string | undefined> {
  const iat = Math.floor(Date.now() / 1000)
  const usual = { iss: exchange.provider.issuer, iat, exp: iat + ACCESS_TOKEN_SECONDS, jti: randomUUID() }
  return exchange.sendJwt('accessToken', { ...usual, ...claims }, { alg: keyPairAlg(exchange.core.client), typ })
}

/** The claims of a JWT that this OP really issued and that still holds. */
export async function claimsOfOwnJwt(
  { publishedKeys }: Core,
  issuer: string,
  jwt: string,
  typ?: string,
): Promise<Claims | undefined> {
  const keys = createLocalJWKSet({ keys: publishedKeys.map(({ jwk }) => jwk) })
  return (await jwtVerify(jwt, keys, { issuer, typ, requiredClaims: ['exp', 'iat'] }).catch(() => undefined))?.payload
}
