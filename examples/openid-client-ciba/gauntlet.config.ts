import { defineConfig } from 'oidc-gauntlet'
import * as client from 'openid-client'

const credentials = { client_id: 'openid-client-ciba', client_secret: 'a-test-secret+with/reserved%characters' }

let config: client.Configuration

export default defineConfig({
  targets: [
    {
      name: 'poll',
      kind: 'ciba',
      issuer: 'http://localhost:9461',
      client: credentials,
      async start({ issuer, clientId, clientSecret }) {
        const execute = [client.allowInsecureRequests, client.enableNonRepudiationChecks]
        config = await client.discovery(new URL(issuer), clientId, clientSecret, undefined, { execute })
        return () => {}
      },
      async request({ email }) {
        const started = await client.initiateBackchannelAuthentication(config, { scope: 'openid', login_hint: email })
        return (await client.pollBackchannelAuthenticationGrant(config, started)).claims() ?? null
      },
    },
    {
      name: 'ping',
      kind: 'ciba',
      issuer: 'http://localhost:9462',
      client: {
        ...credentials,
        backchannel_token_delivery_mode: 'ping',
        backchannel_client_notification_endpoint: 'http://127.0.0.1:3161/ping',
      },
      start: { command: 'node ping-server.js' },
      request: { url: 'http://127.0.0.1:3161/orders?user={email}' },
      outcome: { url: 'http://127.0.0.1:3161/order?id={answer.id}', approved: 'Approved by', refused: 'Failed' },
    },
  ],
})
