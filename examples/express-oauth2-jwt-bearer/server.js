import express from 'express'
import { auth, requiredScopes } from 'express-oauth2-jwt-bearer'

const { OIDC_ISSUER, OIDC_AUDIENCE, STRICT } = process.env

const app = express()

// By default it takes both Bearer and DPoP tokens.
app.use(auth({ issuerBaseURL: OIDC_ISSUER, audience: OIDC_AUDIENCE, strict: Boolean(STRICT) }))

app.get('/orders', requiredScopes('orders:read'), (request, response) => {
  response.json({ owner: request.auth.payload.sub, orders: [] })
})

app.use((error, _request, _response, next) => {
  console.log(`refused: ${error.message || error.name}`)
  next(error)
})

app.listen(3110, '127.0.0.1')
