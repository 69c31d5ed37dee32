import { membersOf } from '../../base/members.ts'
import { messageOf } from '../../base/setup-error.ts'
import { readBody } from '../http/request-body.ts'
import { discovery } from '../provider/endpoints/metadata.ts'
import type { Exchange, Handler, OpContext } from '../provider/exchange.ts'
import { opUrl, ROUTES } from '../provider/urls.ts'
import { superiorsOfOp } from './authorities.ts'
import { authorityId, federationKey } from './entities.ts'
import { serveStatement, statementDraft } from './statements.ts'

const RESPONSE_TYPE = 'explicit-registration-response+jwt'

export const NO_DISCOVERY = 'a federated OP serves no discovery document'

function refuse(ctx: OpContext, { event }: Exchange, status: number, error: string, error_description: string): void {
  event.error = `${error}: ${error_description}`
  ctx.status = status
  ctx.body = { error, error_description }
}

/** With one, an RP could pass each valid case and never resolve a chain. */
export const noDiscovery: Handler = async (ctx, exchange) => refuse(ctx, exchange, 403, 'not_found', NO_DISCOVERY)

/** The OP's metadata is what discovery would have, after the hooks on that. */
export const opConfiguration: Handler = async (ctx, exchange, next) => {
  const { core, provider } = exchange
  const { federation } = core.features
  const id = provider.issuer
  ctx.path = ROUTES.discovery
  await discovery(ctx, exchange, next)
  const login = core.branches.loginOf(id)
  exchange.login = login
  const key = await federationKey(core.keys, 'op')
  const openid_provider = {
    ...membersOf(ctx.body),
    client_registration_types_supported: [federation],
    federation_registration_endpoint: federation === 'explicit' ? opUrl(id, ROUTES.explicitRegistration) : undefined,
  }
  const claims = {
    iss: id,
    sub: id,
    jwks: { keys: [key.jwk] },
    authority_hints: superiorsOfOp(login).map((name) => authorityId(core.issuer, name, login?.notes.branch)),
    metadata: { openid_provider },
  }
  serveStatement(ctx, await exchange.sendDraft('opConfiguration', statementDraft(claims, key)))
}

/** The body is the RP's entity configuration, or a chain that begins with it. */
export const explicitRegistration: Handler = async (ctx, exchange) => {
  const { core, provider } = exchange
  exchange.login = core.branches.loginOf(provider.issuer)
  const body = (await readBody(ctx.req)).trim()
  const asked = await (async () => core.member.register(body.startsWith('[') ? JSON.parse(body)[0] : body))().catch(
    messageOf,
  )
  if (typeof asked === 'string') return refuse(ctx, exchange, 400, 'invalid_request', asked)
  const { client_id, client_secret, token_endpoint_auth_method = 'client_secret_basic' } = core.client
  const anchor = authorityId(core.issuer, 'anchor')
  const claims = {
    iss: provider.issuer,
    sub: client_id,
    aud: client_id,
    jwks: asked.jwks,
    trust_anchor: anchor,
    authority_hints: [anchor],
    metadata: { openid_relying_party: { ...asked.metadata, client_id, client_secret, token_endpoint_auth_method } },
  }
  const draft = statementDraft(claims, await federationKey(core.keys, 'op'), RESPONSE_TYPE)
  serveStatement(ctx, await exchange.sendDraft('registrationResponse', draft), RESPONSE_TYPE)
}

/** For an endpoint that needs the RP's keys. */
export const onceAdmitted =
  (handler: Handler): Handler =>
  async (ctx, exchange, next) => {
    const problem = await exchange.core.member.admitted().then(() => undefined, messageOf)
    return problem ? refuse(ctx, exchange, 400, 'invalid_client', problem) : handler(ctx, exchange, next)
  }
