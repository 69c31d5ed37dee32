import type Provider from 'oidc-provider'
import { errors } from 'oidc-provider'
import { asParams } from '../http/request-body.ts'
import { TOKEN_EXCHANGE } from '../messages/client.ts'
import type { Claims } from '../messages/messages.ts'
import { ACCESS_TOKEN_SECONDS, claimsOfOwnJwt, issueAccessToken } from './access-tokens.ts'
import { exchangeOf, type OpContext } from './exchange.ts'

const TYPE = 'urn:ietf:params:oauth:token-type:'
const READABLE_TYPES = ['access_token', 'id_token', 'jwt'].map((name) => TYPE + name)

async function claimsOf(ctx: OpContext, role: 'subject' | 'actor'): Promise<Claims> {
  const { core, provider } = exchangeOf(ctx)
  const { [`${role}_token`]: token = '', [`${role}_token_type`]: type = '' } = asParams(ctx.oidc.params)
  if (!READABLE_TYPES.includes(type))
    throw new errors.InvalidRequest(`${role}_token_type must be one of ${READABLE_TYPES.join(', ')}`)
  const opaque = await provider.AccessToken.find(token)
  const claims = opaque
    ? { sub: opaque.accountId, scope: opaque.scope }
    : await claimsOfOwnJwt(core, provider.issuer, token)
  if (claims) return claims
  throw new errors.InvalidRequest(`${role}_token is not a valid token of this OP`)
}

async function exchangeToken(ctx: OpContext): Promise<void> {
  const { audience, resource, actor_token, scope: asked } = asParams(ctx.oidc.params)
  const aud = audience ?? resource
  if (!aud) throw new errors.InvalidTarget('audience or resource must name the API that the token is for')
  const subject = await claimsOf(ctx, 'subject')
  const client_id = ctx.oidc.client?.clientId
  // The current actor is outermost, and those before it nest inside (RFC 8693 4.1).
  const act = { sub: actor_token ? (await claimsOf(ctx, 'actor')).sub : client_id, act: subject.act }
  const scope = asked ?? subject.scope
  const { sub } = subject
  const access_token = await issueAccessToken(exchangeOf(ctx), { aud, client_id, scope, act }, { sub })
  ctx.body = {
    access_token,
    issued_token_type: `${TYPE}access_token`,
    token_type: 'Bearer',
    expires_in: ACCESS_TOKEN_SECONDS,
    scope,
  }
}

/** The grant of RFC 8693. oidc-provider authenticates the client, and checks that it may use the grant. */
export function offerTokenExchange(provider: Provider): void {
  const params = [
    'subject_token',
    'subject_token_type',
    'actor_token',
    'actor_token_type',
    'audience',
    'resource',
    'scope',
    'requested_token_type',
  ]
  provider.registerGrantType(TOKEN_EXCHANGE, exchangeToken, params)
}
