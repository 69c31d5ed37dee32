import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import * as client from 'openid-client'
import { Agent, fetch } from 'undici'

const { OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CERT_FILE, OIDC_KEY_FILE } = process.env

export const jwks = { keys: [] }

/** Makes a key, and publishes its public half. */
async function rsaKey(algorithm, usages, purpose) {
  const size = { modulusLength: 2048, publicExponent: new Uint8Array([1, 0, 1]) }
  const pair = await crypto.subtle.generateKey({ ...algorithm, ...size }, false, usages)
  const { kty, n, e } = await crypto.subtle.exportKey('jwk', pair.publicKey)
  const kid = randomUUID()
  jwks.keys.push({ kty, n, e, kid, ...purpose })
  return { key: pair.privateKey, kid }
}

const signer = await rsaKey({ name: 'RSA-PSS', hash: 'SHA-256' }, ['sign', 'verify'], { use: 'sig', alg: 'PS256' })
const dispatcher = new Agent({ connect: { cert: readFileSync(OIDC_CERT_FILE), key: readFileSync(OIDC_KEY_FILE) } })

// Without a registered algorithm the SDK takes any that discovery lists.
const discover = (authentication, execute, metadata) =>
  client.discovery(
    new URL(OIDC_ISSUER),
    OIDC_CLIENT_ID,
    { id_token_signed_response_alg: 'PS256', use_mtls_endpoint_aliases: true, ...metadata },
    authentication,
    { [client.customFetch]: (url, options) => fetch(url, { ...options, dispatcher }), execute },
  )

/** `code id_token` by form_post, with private_key_jwt, a request object by value and encrypted ID tokens. */
async function hybrid() {
  const config = await discover(client.PrivateKeyJwt(signer), [
    client.useCodeIdTokenResponseType,
    client.enableDetachedSignatureResponseChecks,
  ])
  const key = await rsaKey({ name: 'RSA-OAEP', hash: 'SHA-1' }, ['encrypt', 'decrypt'], { use: 'enc', alg: 'RSA-OAEP' })
  client.enableDecryptingResponses(config, ['A256GCM'], key)
  async function authorizationUrl(params) {
    const url = await client.buildAuthorizationUrlWithJAR(config, { ...params, response_mode: 'form_post' }, signer)
    // The SDK's URL has only client_id and request, and OpenID Connect wants these two beside them.
    url.searchParams.set('response_type', 'code id_token')
    url.searchParams.set('scope', params.scope)
    return url
  }
  return { config, authorizationUrl }
}

/** A code by JARM, with tls_client_auth and a pushed request object. */
async function jarm() {
  const config = await discover(client.TlsClientAuth(), [client.useJwtResponseMode], {
    authorization_signed_response_alg: 'PS256',
  })
  async function authorizationUrl(params) {
    const signed = await client.buildAuthorizationUrlWithJAR(config, params, signer)
    return client.buildAuthorizationUrlWithPAR(config, signed.searchParams)
  }
  return { config, authorizationUrl }
}

/** FAPI-CIBA in poll mode, with private_key_jwt. */
async function ciba() {
  const config = await discover(client.PrivateKeyJwt(signer), [client.enableNonRepudiationChecks])
  async function backchannelGrant(params) {
    // The SDK has no signer of its own for CIBA. Its request object has the six claims that CIBA wants.
    const { searchParams } = await client.buildAuthorizationUrlWithJAR(config, params, signer)
    const started = await client.initiateBackchannelAuthentication(config, { request: searchParams.get('request') })
    return client.pollBackchannelAuthenticationGrant(config, started)
  }
  return { config, backchannelGrant }
}

export const variants = { hybrid, jarm, ciba }
