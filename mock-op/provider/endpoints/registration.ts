import { membersOf } from '../../../base/members.ts'
import type { ClientMetadata } from '../../messages/client.ts'
import type { Handler } from '../exchange.ts'

/** oidc-provider validates and answers. What the RP asked for then takes the place of the config's client. */
export const registration: Handler = async (ctx, { core, event }, next) => {
  await next()
  const asked = membersOf(ctx.oidc?.body)
  const listed = (values: unknown): string | undefined => (Array.isArray(values) ? values.join(',') : undefined)
  event.params = { response_types: listed(asked.response_types), grant_types: listed(asked.grant_types) }
  if (ctx.status !== 201) return
  const issued = membersOf(ctx.body)
  const { client_id, client_secret, response_types, grant_types, token_endpoint_auth_method } = issued
  const client = { ...asked, client_id, client_secret, response_types, grant_types, token_endpoint_auth_method }
  // oidc-provider has validated it.
  await core.register(client as ClientMetadata)
  ctx.body = { ...client, ...issued }
}
