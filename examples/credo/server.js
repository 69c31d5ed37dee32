import { randomBytes } from 'node:crypto'
import { EventEmitter } from 'node:events'
import { readFileSync } from 'node:fs'
import { Agent, ConsoleLogger, Kms, LogLevel, X509KeyUsage, X509Module } from '@credo-ts/core'
import { OpenId4VcModule, OpenId4VcVerificationSessionState as State } from '@credo-ts/openid4vc'
import express from 'express'
import { MemoryKeys } from './keys.js'
import { memoryStorageModule } from './storage.js'
import { variants } from './variants.js'

const { OIDC_TRUST_ANCHOR_FILE, PORT, VARIANT } = process.env
const ORIGIN = `http://localhost:${PORT}`
const { responseMode, clientIdPrefix, credentials } = variants[VARIANT]

const rootOf = (error) => (error.cause ? rootOf(error.cause) : error)

/** Credo logs each refusal. That of a presentation is followed by a summary, which would hide its reason. */
class RefusalLogger extends ConsoleLogger {
  warn(message, { error } = {}) {
    const { message: reason, errorResponse } = error ? rootOf(error) : { message }
    const line = (errorResponse?.error_description ?? reason).replace(/\s+/g, ' ')
    if (line !== 'One or more presentations failed verification.') console.log(`refused: ${line}`)
  }
  error(message, data) {
    this.warn(message, data)
  }
}

const app = express()
const agent = new Agent({
  config: { allowInsecureHttpUrls: true, logger: new RefusalLogger(LogLevel.warn) },
  // A verifier opens no file and no WebSocket.
  dependencies: { fetch, EventEmitterClass: EventEmitter, FileSystem: class {} },
  modules: {
    storage: memoryStorageModule,
    kms: new Kms.KeyManagementModule({ backends: [new MemoryKeys()] }),
    x509: new X509Module({ trustedCertificates: [readFileSync(OIDC_TRUST_ANCHOR_FILE, 'utf8')] }),
    openid4vc: new OpenId4VcModule({ app, verifier: { baseUrl: `${ORIGIN}/oid4vp` } }),
  },
})
await agent.initialize()
const { verifier } = agent.openid4vc
const { verifierId } = await verifier.createVerifier()

async function newKey() {
  const { publicJwk } = await agent.kms.createKey({ type: { kty: 'EC', crv: 'P-256' } })
  return Kms.PublicJwk.fromPublicJwk(publicJwk)
}

/** HAIP forbids a self-signed certificate, so another key issues it. */
async function newSigner() {
  const key = await newKey()
  const certificate = await agent.x509.createCertificate({
    issuer: { commonName: 'Example CA' },
    authorityKey: await newKey(),
    subject: { commonName: 'Example verifier' },
    subjectPublicKey: key,
    validity: { notAfter: new Date(Date.now() + 24 * 60 * 60 * 1000) },
    extensions: {
      keyUsage: { usages: [X509KeyUsage.DigitalSignature] },
      subjectAlternativeName: { name: [{ type: 'dns', value: 'localhost' }] },
    },
  })
  certificate.keyId = key.keyId
  return { method: 'x5c', x5c: [certificate], clientIdPrefix }
}

const requestSigner = clientIdPrefix ? await newSigner() : { method: 'none' }

const ask = (authorizationResponseRedirectUri) =>
  verifier.createAuthorizationRequest({
    verifierId,
    requestSigner,
    responseMode,
    dcql: { query: { credentials } },
    authorizationResponseRedirectUri,
  })

async function statusOf(id) {
  const { state } = await verifier.getVerificationSessionById(id)
  if (state === State.ResponseVerified) return 'Presentation accepted'
  return state === State.Error ? 'Presentation refused' : 'Waiting for the wallet'
}

// Across devices: the caller shows the request as a QR code, and polls.
app.post('/sessions', async (_request, response) => {
  const { authorizationRequest, verificationSession } = await ask()
  response.json({ id: verificationSession.id, authorizationRequest })
})

app.get('/sessions/:id', async (request, response) => response.send(await statusOf(request.params.id)))

// On one device: the wallet sends the browser back. Credo leaves the response code and the cookie to the app.
const visits = new Map()

app.get('/start', async (_request, response) => {
  const [code, browser] = [randomBytes(32).toString('hex'), randomBytes(32).toString('hex')]
  const { authorizationRequest, verificationSession } = await ask(`${ORIGIN}/done?response_code=${code}`)
  visits.set(code, { browser, id: verificationSession.id })
  response.cookie('browser', browser, { httpOnly: true, sameSite: 'lax' })
  response.send(`<a href="${authorizationRequest.replaceAll('&', '&amp;')}">Open your wallet</a>`)
})

app.get('/done', async (request, response) => {
  const visit = visits.get(request.query.response_code)
  if (visit && request.headers.cookie?.split('; ').includes(`browser=${visit.browser}`))
    return response.send(await statusOf(visit.id))
  console.log(`refused: the response code is ${visit ? "not this browser's" : 'unknown'}`)
  response.status(403).send('Presentation refused')
})

app.listen(PORT, 'localhost')
