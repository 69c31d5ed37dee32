import { defineConfig } from 'oidc-gauntlet'
import * as client from 'openid-client'

export default defineConfig({
  name: 'openid-client-library',
  issuer: 'http://localhost:9420',
  client: {
    client_id: 'library',
    client_secret: 'a-test-secret-of-at-least-32-bytes',
    redirect_uris: ['https://app.invalid/callback'],
  },
  async library({ issuer, clientId, clientSecret, redirectUri }) {
    const execute = [client.allowInsecureRequests, client.enableNonRepudiationChecks]
    const config = await client.discovery(new URL(issuer), clientId, clientSecret, undefined, { execute })
    return {
      async startLogin() {
        const checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedNonce: client.randomNonce() }
        const url = client.buildAuthorizationUrl(config, {
          redirect_uri: redirectUri,
          scope: 'openid profile',
          nonce: checks.expectedNonce,
          code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
          code_challenge_method: 'S256',
        })
        return { url, checks }
      },
      async finishLogin(callback, checks: client.AuthorizationCodeGrantChecks) {
        return (await client.authorizationCodeGrant(config, callback, checks)).claims()
      },
    }
  },
})
