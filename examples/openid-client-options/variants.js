import { randomUUID } from 'node:crypto'
import * as client from 'openid-client'

const { OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET } = process.env
const issuer = new URL(OIDC_ISSUER)

// The mock OP is on plain http.
const using = (...options) => ({ execute: [client.allowInsecureRequests, ...options] })

const discover = (metadata, options) =>
  client.discovery(issuer, OIDC_CLIENT_ID, { client_secret: OIDC_CLIENT_SECRET, ...metadata }, undefined, options)

/** With enableNonRepudiationChecks, the SDK would refuse every token that has a MAC. */
async function hs256() {
  return { config: await discover({ id_token_signed_response_alg: 'HS256' }, using()) }
}

/** ID tokens and UserInfo are signed, then encrypted to a key of the app. */
async function encrypted() {
  const config = await discover(
    { id_token_signed_response_alg: 'RS256', userinfo_signed_response_alg: 'RS256' },
    using(client.enableNonRepudiationChecks),
  )
  const pair = await crypto.subtle.generateKey({ name: 'ECDH', namedCurve: 'P-256' }, false, ['deriveBits'])
  const labels = { alg: 'ECDH-ES', kid: randomUUID() }
  client.enableDecryptingResponses(config, ['A256GCM'], { key: pair.privateKey, ...labels })
  const { kty, crv, x, y } = await crypto.subtle.exportKey('jwk', pair.publicKey)
  return { config, keys: [{ kty, crv, x, y, use: 'enc', ...labels }] }
}

/** The app registers itself for the hybrid flow, and asks for a recent login with a second factor. */
async function hybrid(redirectUri) {
  const maxAge = 600
  const config = await client.dynamicClientRegistration(
    issuer,
    {
      redirect_uris: [redirectUri],
      response_types: ['code id_token'],
      grant_types: ['authorization_code', 'implicit'],
      token_endpoint_auth_method: 'client_secret_post',
    },
    undefined,
    using(client.useCodeIdTokenResponseType),
  )
  return {
    config,
    params: { response_mode: 'form_post', max_age: String(maxAge), acr_values: 'urn:example:acr:mfa' },
    checks: { maxAge },
  }
}

export const variants = { hs256, encrypted, hybrid }
