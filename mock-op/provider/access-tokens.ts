import { randomUUID } from 'node:crypto'
import { createLocalJWKSet, jwtVerify } from 'jose'
import type { Lookalike } from '../lookalikes/lookalike.ts'
import { keyPairAlg } from '../messages/client.ts'
import type { Claims } from '../messages/messages.ts'
import type { Core } from './core.ts'
import type { Exchange } from './exchange.ts'

const ACCESS_TOKEN_TYPE = 'at+jwt'
export const ACCESS_TOKEN_SECONDS = 3600

/** The provider's own form, unless the token is for an API that wants that of RFC 9068 or a workload's. */
function formOf({ lookalike, policy: { api } }: Core): Partial<Lookalike['accessToken']> {
  const own = api?.workload || api?.typ === ACCESS_TOKEN_TYPE ? undefined : lookalike?.accessToken
  return own ?? { typ: api?.typ ?? ACCESS_TOKEN_TYPE }
}

export const accessTokenType = (core: Core): string | undefined => formOf(core)?.typ

/** A JWT access token, by way of the exchange's fault. */
export function issueAccessToken(exchange: Exchange, claims: Claims, added: Claims = {}): Promise<string | undefined> {
  const { core, provider, grantee } = exchange
  const iat = Math.floor(Date.now() / 1000)
  const usual = { iss: provider.issuer, iat, exp: iat + ACCESS_TOKEN_SECONDS, jti: randomUUID(), ...claims }
  const format = { alg: keyPairAlg(core.client), typ: accessTokenType(core) }
  return exchange.sendJwt('accessToken', { ...usual, ...formOf(core)?.claims?.(grantee, usual), ...added }, format)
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
