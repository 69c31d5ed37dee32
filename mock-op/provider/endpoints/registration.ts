import type { ClientMetadata } from '../../messages/client.ts'
import type { Handler } from '../exchange.ts'

/** oidc-provider validates and answers. What the RP asked for then takes the place of the config's client. */
export const registration: Handler = async (ctx, { core, event }, next) => {
  await next()
  const asked = (ctx.oidc?.body ?? {}) as Partial<ClientMetadata>
  const listed = (values: unknown): string | undefined => (Array.isArray(values) ? values.join(',') : undefined)
  event.params = { response_types: listed(asked.response_types), grant_types: listed(asked.grant_types) }
  if (ctx.status !== 201) return
  const { client_id, client_secret, response_types, grant_types, token_endpoint_auth_method } =
    ctx.body as ClientMetadata
  const client = {
    ...asked,
    client_id,
    client_secret,
    response_types,
    grant_types,
    token_endpoint_auth_method,
  } as ClientMetadata
  await core.register(client)
  ctx.body = { ...client, ...(ctx.body as object) }
}
