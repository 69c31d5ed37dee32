import { membersOf } from '../../../base/members.ts'
import { noticePage } from '../../http/pages.ts'
import type { EndpointName } from '../../lookalikes/lookalike.ts'
import { type ClientMetadata, DEFAULT_ENC, idTokenAlg, keyPairAlg } from '../../messages/client.ts'
import { jwksFields, memberFields } from '../../messages/fields.ts'
import type { Claims, SharedMessages } from '../../messages/messages.ts'
import type { KeyPair } from '../../tokens/keys.ts'
import type { Exchange, Handler, OpContext } from '../exchange.ts'
import { FAPI_ALGS } from '../features.ts'
import { NAMES } from '../layout.ts'
import { onHost, onPort, opUrl, ROUTES } from '../urls.ts'
import { show } from './responses.ts'

/** Only what the client registered is advertised: several SDKs accept whatever they find here. */
function advertised(client: ClientMetadata): Claims {
  const only = (value: string | undefined): string[] | undefined => (value ? [value] : undefined)
  const encryption = (use: 'id_token' | 'userinfo' | 'authorization'): Claims => {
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
    ...encryption('authorization'),
    request_object_encryption_alg_values_supported: only(client.request_object_encryption_alg),
    request_object_encryption_enc_values_supported: only(
      client.request_object_encryption_alg && (client.request_object_encryption_enc ?? DEFAULT_ENC),
    ),
    ...(method && { token_endpoint_auth_methods_supported: [method] }),
    claim_types_supported: ['normal', 'aggregated', 'distributed'],
  }
}

function offered({ core: { client, features, mtlsPort, layout, browserHost }, provider }: Exchange): Claims {
  const forBrowser = onHost(provider.issuer, browserHost)
  const alias = (name: EndpointName): string => layout.urlOf(onPort(provider.issuer, mtlsPort), name)
  return {
    ...(browserHost && {
      authorization_endpoint: layout.urlOf(forBrowser, 'authorization'),
      end_session_endpoint: layout.urlOf(forBrowser, 'endSession'),
    }),
    ...Object.fromEntries(layout.unadvertised.map((name) => [NAMES[name].member, undefined])),
    ...(!features.issParameter && { authorization_response_iss_parameter_supported: undefined }),
    backchannel_logout_supported: true,
    backchannel_logout_session_supported: true,
    frontchannel_logout_supported: true,
    frontchannel_logout_session_supported: true,
    ...(features.sessionManagement && { check_session_iframe: opUrl(forBrowser, ROUTES.checkSession) }),
    ...(features.ciba && { backchannel_token_delivery_modes_supported: [features.ciba] }),
    ...(features.requestObjects && { request_uri_parameter_supported: true }),
    ...(features.jarm && { authorization_signing_alg_values_supported: [client.authorization_signed_response_alg] }),
    ...(features.fapi && {
      dpop_signing_alg_values_supported: features.dpop ? FAPI_ALGS[features.fapi] : undefined,
      request_object_signing_alg_values_supported: FAPI_ALGS[features.fapi],
      token_endpoint_auth_signing_alg_values_supported: FAPI_ALGS[features.fapi],
    }),
    ...(mtlsPort && {
      mtls_endpoint_aliases: {
        token_endpoint: alias('token'),
        userinfo_endpoint: alias('userinfo'),
        pushed_authorization_request_endpoint: features.par ? alias('par') : undefined,
        backchannel_authentication_endpoint:
          features.ciba && opUrl(onPort(provider.issuer, mtlsPort), ROUTES.backchannel),
      },
    }),
  }
}

function setType(ctx: OpContext, { core }: Exchange, document: keyof SharedMessages): void {
  ctx.set('content-type', core.sharedFault.settings?.documentTypes?.[document] ?? 'application/json; charset=utf-8')
}

export const discovery: Handler = async (ctx, exchange, next) => {
  await next()
  if (ctx.status !== 200) return
  ctx.body = await exchange.send(
    'discovery',
    { ...membersOf(ctx.body), ...advertised(exchange.core.client), ...offered(exchange) },
    memberFields,
  )
  setType(ctx, exchange, 'discovery')
}

export const jwks: Handler = async (ctx, exchange, next) => {
  await next()
  if (ctx.status !== 200) return
  const published = exchange.core.publishedKeys.map(({ jwk }) => jwk)
  ctx.body = {
    keys: [
      ...(await exchange.send('jwks', published, jwksFields)),
      ...exchange.core.encryptionKeys.map(({ jwk }) => jwk),
    ],
  }
  setType(ctx, exchange, 'jwks')
  if (exchange.core.sharedFault.settings?.isJwksDown) show(ctx, noticePage('The keys cannot be served just now.'), 503)
}

const rogueKey = ({ core }: Exchange): Promise<KeyPair> => core.keys.get(keyPairAlg(core.client), 'rogue')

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
