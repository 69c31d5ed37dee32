import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import * as client from 'openid-client'
import { Agent, fetch } from 'undici'

const { OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CERT_FILE, OIDC_KEY_FILE } = process.env

// Without a registered algorithm the SDK takes any that discovery lists.
const discover = (metadata, authentication, options) =>
  client.discovery(
    new URL(OIDC_ISSUER),
    OIDC_CLIENT_ID,
    { id_token_signed_response_alg: 'PS256', ...metadata },
    authentication,
    options,
  )

/** private_key_jwt, a signed request object, and a DPoP key for each session. */
async function dpop() {
  const pair = await crypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, false, ['sign', 'verify'])
  const signer = { key: pair.privateKey, kid: randomUUID() }
  const { kty, crv, x, y } = await crypto.subtle.exportKey('jwk', pair.publicKey)
  const config = await discover({}, client.PrivateKeyJwt(signer))
  return {
    config,
    jwks: { keys: [{ kty, crv, x, y, kid: signer.kid, use: 'sig' }] },
    wrapRequest: async (params) => (await client.buildAuthorizationUrlWithJAR(config, params, signer)).searchParams,
    tokenOptions: async () => ({ DPoP: client.getDPoPHandle(config, await client.randomDPoPKeyPair()) }),
  }
}

/** One certificate both authenticates the client and binds its tokens. Responses come by JARM. */
async function mtls() {
  const dispatcher = new Agent({ connect: { cert: readFileSync(OIDC_CERT_FILE), key: readFileSync(OIDC_KEY_FILE) } })
  const config = await discover(
    { use_mtls_endpoint_aliases: true, authorization_signed_response_alg: 'PS256' },
    client.TlsClientAuth(),
    {
      [client.customFetch]: (url, options) => fetch(url, { ...options, dispatcher }),
      execute: [client.useJwtResponseMode],
    },
  )
  return { config, jwks: { keys: [] }, wrapRequest: (params) => params, tokenOptions: () => ({}) }
}

export const variants = { dpop, mtls }
