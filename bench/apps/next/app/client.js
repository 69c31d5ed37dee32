import * as client from 'openid-client'

const { OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET } = process.env

export const ORIGIN = 'http://127.0.0.1:3201'

// Each route has a bundle of its own, so what they share lives on the global object.
globalThis.shared ??= { sessions: new Map() }
export const { sessions } = globalThis.shared

export async function configuration() {
  globalThis.shared.config ??= await client.discovery(
    new URL(OIDC_ISSUER),
    OIDC_CLIENT_ID,
    OIDC_CLIENT_SECRET,
    undefined,
    { execute: [client.allowInsecureRequests] },
  )
  return globalThis.shared.config
}
