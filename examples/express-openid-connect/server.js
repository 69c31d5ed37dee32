import { randomBytes } from 'node:crypto'
import express from 'express'
import { auth } from 'express-openid-connect'

const { OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET, RESPONSE_TYPE, BACK_CHANNEL_LOGOUT } = process.env
const PORT = 3102

// Sessions are cookies, so the SDK notes each logout token in a store and looks there on every request.
const logouts = new Map()
const store = {
  get: async (key) => logouts.get(key),
  set: async (key, value) => logouts.set(key, value),
  destroy: async (key) => logouts.delete(key),
}

const app = express()

app.use(
  auth({
    issuerBaseURL: OIDC_ISSUER,
    clientID: OIDC_CLIENT_ID,
    clientSecret: OIDC_CLIENT_SECRET,
    // The default flow needs Secure cookies, which browsers take over plain http from loopback alone.
    baseURL: `http://127.0.0.1:${PORT}`,
    secret: randomBytes(32).toString('hex'),
    authRequired: false,
    enableTelemetry: false,
    idpLogout: true,
    ...(BACK_CHANNEL_LOGOUT && { backchannelLogout: { store } }),
    ...(RESPONSE_TYPE && { authorizationParams: { response_type: RESPONSE_TYPE } }),
  }),
)

app.get('/', ({ oidc }, response) => {
  response.type('text').send(oidc.isAuthenticated() ? `Signed in as ${oidc.user.name}` : 'Not signed in')
})

app.get('/refresh', async ({ oidc }, response) => {
  await oidc.accessToken.refresh()
  response.redirect('/')
})

app.listen(PORT, '127.0.0.1')
