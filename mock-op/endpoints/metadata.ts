import { type ClientMetadata, DEFAULT_ENC, idTokenAlg, usesKeyPair } from '../client.ts'
import type { Exchange, Handler } from '../exchange.ts'
import { jwksFields, memberFields } from '../fields.ts'
import type { KeyPair } from '../keys.ts'
import type { Claims } from '../messages.ts'

/** Only what the client registered is advertised: several SDKs accept whatever they find here. */
function advertised(client: ClientMetadata): Claims {
  const only = (value: string | undefined): string[] | undefined => (value ? [value] : undefined)
  const encryption = (use: 'id_token' | 'userinfo'): Claims => {
    const alg = client[`${use}_encrypted_response_alg`]
    return {
      [`${use}_encryption_alg_values_supported`]: only(alg),
      [`${use}_encryption_enc_values_supported`]: only(alg && (client[`${use}_encrypted_response_enc`] ?? DEFAULT_ENC)),
    }
  }
  const method = client.token_endpoint_auth_method
  return {
    id_token_signing_alg_values_supported: [idTokenAlg(client)],
    userinfo_signing_alg_values_supported: only(client.userinfo_signed_response_alg),
    ...encryption('id_token'),
    ...encryption('userinfo'),
    ...(method && { token_endpoint_auth_methods_supported: [method] }),
    claim_types_supported: ['normal', 'aggregated', 'distributed'],
  }
}

export const discovery: Handler = async (ctx, exchange, next) => {
  await next()
  if (ctx.status !== 200) return
  ctx.body = await exchange.send(
    'discovery',
    { ...(ctx.body as Claims), ...advertised(exchange.core.client) },
    memberFields,
  )
}

export const jwks: Handler = async (ctx, exchange, next) => {
  await next()
  if (ctx.status !== 200) return
  const published = exchange.core.publishedKeys.map(({ jwk }) => jwk)
  ctx.body = { keys: await exchange.send('jwks', published, jwksFields) }
  ctx.type = 'json'
}

function rogueKey({ core }: Exchange): Promise<KeyPair> {
  const alg = idTokenAlg(core.client)
  return core.keys.get(usesKeyPair(alg) ? alg : 'RS256', 'rogue')
}

/** Where a forged token's `jku` points. */
export const rogueJwks: Handler = async (ctx, exchange) => {
  ctx.set('Access-Control-Allow-Origin', '*')
  ctx.body = { keys: [(await rogueKey(exchange)).jwk] }
}

/** Where a forged token's `x5u` points. */
export const rogueCertificate: Handler = async (ctx, exchange) => {
  ctx.set('Access-Control-Allow-Origin', '*')
  ctx.body = await exchange.core.keys.certificate(await rogueKey(exchange))
  ctx.type = 'application/pem-certificate-chain'
}
