import { createHash, randomBytes, randomUUID } from 'node:crypto'
import Provider, { type Configuration, type ClientMetadata as ProviderClient } from 'oidc-provider'
import { noticePage, webMessagePage } from '../http/pages.ts'
import {
  type ClientMetadata,
  ENCRYPTION_ALGS,
  ENCRYPTION_ENCS,
  MTLS_AUTH_METHODS,
  RESPONSE_TYPES,
  SECRET_AUTH_METHODS,
  SIGNING_ALGS,
  usesKeyPair,
  usualGrants,
} from '../messages/client.ts'
import { isAmong, isRedirectOrigin, withoutWildcard } from '../messages/redirect-uris.ts'
import { SESSION_COOKIE } from '../state/login.ts'
import { grantAnyScope } from './any-scope.ts'
import type { Core } from './core.ts'
import { loginOfRequest } from './endpoints/sender-constraints.ts'
import { exchangeOf } from './exchange.ts'
import { providerFeatures } from './provider-features.ts'
import { wrapEndpoints } from './routes.ts'
import { automaticSignIn } from './sign-in.ts'
import { offerTokenExchange } from './token-exchange.ts'
import { ROUTES } from './urls.ts'

const HOUR = 3600
const COOKIE_KEY = randomBytes(32).toString('base64url')

/** The mock applies these itself, after the faults. oidc-provider only stores them. */
const APPLIED_BY_THE_MOCK = [
  'id_token_encrypted_response_alg',
  'id_token_encrypted_response_enc',
  'userinfo_signed_response_alg',
  'userinfo_encrypted_response_alg',
  'userinfo_encrypted_response_enc',
  'authorization_encrypted_response_alg',
  'authorization_encrypted_response_enc',
  'initiate_login_uri',
  'backchannel_client_notification_endpoint',
  'scope',
]

/** The client as oidc-provider sees it: it issues plain signed tokens, which the mock reads and issues again. */
export function forProvider(client: ClientMetadata): ProviderClient {
  const kept = Object.entries(client).filter(
    ([name, value]) =>
      value !== undefined && !APPLIED_BY_THE_MOCK.includes(name) && !(name.endsWith('_alg') && value === 'none'),
  )
  const bindsTokens = client.dpop_bound_access_tokens || client.tls_client_certificate_bound_access_tokens
  return {
    client_id: client.client_id,
    // A token from the authorization endpoint cannot be bound to the client.
    response_types: RESPONSE_TYPES.filter((type) => !bindsTokens || !/\btoken/.test(type)),
    token_endpoint_auth_method: client.client_secret ? 'client_secret_basic' : 'none',
    grant_types: usualGrants(client),
    ...Object.fromEntries(kept),
    redirect_uris: client.redirect_uris.map(withoutWildcard),
    // The mock sends the pings itself, after the faults.
    ...(client.backchannel_token_delivery_mode && { backchannel_token_delivery_mode: 'poll' }),
    // oidc-provider caches a client, and its keys with it, for as long as its metadata stays the same.
    software_version: randomUUID(),
  } as ProviderClient
}

function configuration(core: Core): Configuration {
  const signingAlgs = SIGNING_ALGS as never[]
  return {
    ...automaticSignIn,
    adapter: core.store.adapter,
    fetch: core.fetch,
    jwks: {
      keys: [...core.publishedKeys, ...core.encryptionKeys].map(({ jwk, privateKey }) => ({
        ...privateKey.export({ format: 'jwk' }),
        ...jwk,
      })),
    },
    cookies: {
      keys: [COOKIE_KEY],
      names: { session: SESSION_COOKIE, interaction: 'gauntlet_interaction', resume: 'gauntlet_resume' },
    },
    routes: {
      authorization: ROUTES.authorization,
      token: ROUTES.token,
      userinfo: ROUTES.userinfo,
      jwks: ROUTES.jwks,
      pushed_authorization_request: ROUTES.par,
      backchannel_authentication: ROUTES.backchannel,
      registration: ROUTES.registration,
      introspection: ROUTES.introspection,
      end_session: ROUTES.endSession,
      revocation: ROUTES.revocation,
    },
    // A case warns of it, and the rest is scored.
    acceptQueryParamAccessTokens: true,
    extraParams: ['audience'],
    responseTypes: [...RESPONSE_TYPES],
    subjectTypes: ['public', 'pairwise'],
    acrValues: [...new Set(['0', ...(core.client.default_acr_values ?? [])])],
    claims: {
      openid: ['sub'],
      profile: ['name', 'given_name', 'family_name', 'preferred_username'],
      email: ['email', 'email_verified'],
    },
    scopes: ['openid', 'offline_access', 'address', 'phone', ...(core.client.scope?.match(/\S+/g) ?? [])],
    // An RP that never calls UserInfo still learns who signed in.
    conformIdTokenClaims: false,
    enabledJWA: {
      idTokenSigningAlgValues: signingAlgs,
      clientAuthSigningAlgValues: signingAlgs,
      requestObjectSigningAlgValues: signingAlgs,
      requestObjectEncryptionAlgValues: ENCRYPTION_ALGS as never[],
      requestObjectEncryptionEncValues: ENCRYPTION_ENCS as never[],
      authorizationSigningAlgValues: signingAlgs,
      dPoPSigningAlgValues: signingAlgs.filter(usesKeyPair),
    },
    clientAuthMethods: [
      ...SECRET_AUTH_METHODS,
      'private_key_jwt',
      'none',
      ...(core.features.mtls ? MTLS_AUTH_METHODS : []),
    ],
    // Under FAPI oidc-provider would refuse a wrong aud here. A case fails the RP for it, and the rest is scored.
    assertJwtClientAuthClaimsAndHeader: () => {},
    features: providerFeatures(core),
    // A missing PKCE is a finding of its own, not a reason to score nothing.
    pkce: { required: () => false },
    formats: {
      bitsOfOpaqueRandomness(ctx, { kind }) {
        // A token that a case or an API call asks for is made outside any request.
        const { settings } = (ctx && (exchangeOf(ctx).login ?? loginOfRequest(ctx, core)))?.fault ?? {}
        return (
          (kind === 'AuthorizationCode' && settings?.codeBits) ||
          (kind === 'AccessToken' && settings?.accessTokenBits) ||
          256
        )
      },
    },
    ttl: {
      AccessToken: HOUR,
      ClientCredentials: HOUR,
      IdToken: HOUR,
      RefreshToken: 24 * HOUR,
      Grant: 24 * HOUR,
      Session: 24 * HOUR,
      Interaction: 60,
      BackchannelAuthenticationRequest: 120,
    },
    expiresWithSession: () => false,
    issueRefreshToken: (ctx, client, { scopes }) =>
      client.grantTypeAllowed('refresh_token') &&
      (core.client.grant_types !== undefined ||
        scopes.has('offline_access') ||
        core.lookalike?.refreshes?.(loginOfRequest(ctx, core)?.request ?? {}) === true),
    rotateRefreshToken: (ctx) => !loginOfRequest(ctx, core)?.fault.settings?.keepsRefreshToken,
    clientBasedCORS: (_ctx, origin) => isRedirectOrigin(core.client, origin),
    pairwiseIdentifier: (_ctx, accountId, client) =>
      createHash('sha256').update(`${client.clientId} ${accountId}`).digest('base64url'),
    findAccount(_ctx, accountId) {
      const persona = core.logins.withSubject(accountId)?.persona
      return persona && { accountId, claims: () => ({ ...persona }) }
    },
    renderError(ctx, { error, error_description }) {
      ctx.type = 'html'
      ctx.body = noticePage(`${error}: ${error_description}`)
    },
  }
}

/** The way that oidc-provider documents to let a test client use the implicit flow on plain http. */
function allowHttpRedirects(provider: Provider): void {
  type Schema = { prototype: { invalidate(message: string, code?: string): void } }
  const { prototype } = (provider.Client as unknown as { Schema: Schema }).Schema
  const { invalidate } = prototype
  prototype.invalidate = function (message, code) {
    if (code !== 'implicit-force-https' && code !== 'implicit-forbid-localhost') invalidate.call(this, message, code)
  }
}

function allowAnyPort(provider: Provider, core: Core): void {
  const { prototype } = provider.Client
  const { redirectUriAllowed } = prototype
  prototype.redirectUriAllowed = function (uri) {
    return redirectUriAllowed.call(this, uri) || isAmong(core.client.redirect_uris, uri)
  }
}

export function createProvider(issuer: string, core: Core): Provider {
  const provider = new Provider(issuer, configuration(core))
  // Requests are readdressed to the issuer before they get here.
  provider.proxy = true
  provider.silent = true
  allowHttpRedirects(provider)
  allowAnyPort(provider, core)
  grantAnyScope(provider)
  // A case reports a client assertion that is used twice, and the rest is scored.
  if (core.features.federation) provider.ReplayDetection.unique = async () => true
  core.layout.applyTo(provider)
  if (core.lookalike?.postsMessages)
    provider.registerResponseMode('web_message', (ctx, redirectUri, response) => {
      ctx.body = webMessagePage(redirectUri, response)
    })
  offerTokenExchange(provider)
  wrapEndpoints(provider, core)
  return provider
}
