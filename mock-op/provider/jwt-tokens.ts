import { randomBytes, randomUUID } from 'node:crypto'
import { SignJWT } from 'jose'
import { textOf } from '../../base/members.ts'
import type { Claims, Params } from '../messages/messages.ts'
import { issueAccessToken } from './access-tokens.ts'
import type { Exchange } from './exchange.ts'

interface Issuing {
  tokenRequest?: Params
  cnf?: Claims
  /** That of the ID token, which for a pairwise client is not the persona's. */
  sub?: string
}

/** Under FAPI 2.0, oidc-provider ties an opaque token to the resource itself. */
function audienceOf({ core, login }: Exchange, tokenRequest: Params): string | undefined {
  const asked = [tokenRequest, login?.request ?? {}].map(({ audience, resource }) => audience ?? resource)
  return [...(core.features.fapi === 'fapi2' ? [] : asked), core.policy.audience].find(Boolean)
}

async function accessTokenFor(
  exchange: Exchange,
  { scope = exchange.login?.request.scope }: Claims,
  { tokenRequest = {}, cnf, sub = exchange.login?.persona.sub }: Issuing,
): Promise<string | undefined> {
  const { core, login } = exchange
  const aud = audienceOf(exchange, tokenRequest)
  if (!aud && !core.lookalike?.accessToken?.alwaysJwt) return undefined
  const { client_id } = core.client
  return issueAccessToken(exchange, { sub: sub ?? client_id, aud, client_id, scope, cnf }, login && core.extraClaims)
}

/** Only the OP reads it, and that by its place in the store. So the key is thrown away. */
async function refreshTokenFor({ core, grantee }: Exchange): Promise<string | undefined> {
  const claims = core.lookalike?.refreshToken?.(grantee)
  if (!claims) return undefined
  return new SignJWT({ ...claims, iss: grantee.issuer, jti: randomUUID() })
    .setProtectedHeader({ alg: 'HS512', typ: 'JWT' })
    .setIssuedAt()
    .setExpirationTime('1d')
    .sign(randomBytes(64))
}

/** The members of a response, with a JWT for each opaque token that should be one. It works wherever that would. */
export async function withJwtTokens<Members extends Claims>(
  exchange: Exchange,
  members: Members,
  issuing: Issuing,
): Promise<Members> {
  const { core, login } = exchange
  const swapped = async (name: string, model: string, issue: () => Promise<string | undefined>): Promise<Claims> => {
    const opaque = textOf(members[name])
    const jwt = opaque && (await issue())
    if (!jwt) return {}
    core.store.addAlias(jwt, model, opaque)
    if (login) core.logins.bind(login, jwt)
    return { [name]: jwt }
  }
  const model = login ? 'AccessToken' : 'ClientCredentials'
  return {
    ...members,
    ...(await swapped('access_token', model, () => accessTokenFor(exchange, members, issuing))),
    ...(await swapped('refresh_token', 'RefreshToken', () => refreshTokenFor(exchange))),
  }
}
