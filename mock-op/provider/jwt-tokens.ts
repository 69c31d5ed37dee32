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

/** Under FAPI, oidc-provider ties an opaque token to the resource itself. */
function audienceOf({ core, login }: Exchange, tokenRequest: Params): string | undefined {
  const asked = [tokenRequest, login?.request ?? {}].map(({ audience, resource }) => audience ?? resource)
  return [...(core.features.fapi ? [] : asked), core.policy.audience].find(Boolean)
}

/**
 * The members of a response with a JWT in place of the opaque access token, where that is for an API. The JWT works
 * wherever the opaque token would.
 */
export async function withJwtTokens<Members extends Claims>(
  exchange: Exchange,
  members: Members,
  { tokenRequest = {}, cnf, sub = exchange.login?.persona.sub }: Issuing = {},
): Promise<Members> {
  const { core, login } = exchange
  const [opaque, aud] = [textOf(members.access_token), audienceOf(exchange, tokenRequest)]
  if (!opaque || !aud) return members
  const { client_id } = core.client
  const scope = members.scope ?? login?.request.scope
  const claims = { sub: sub ?? client_id, aud, client_id, scope, cnf, ...(login && core.extraClaims) }
  const jwt = await issueAccessToken(exchange, claims)
  if (!jwt) return members
  core.store.addAlias(jwt, login ? 'AccessToken' : 'ClientCredentials', opaque)
  if (login) core.logins.bind(login, jwt)
  return { ...members, access_token: jwt }
}
