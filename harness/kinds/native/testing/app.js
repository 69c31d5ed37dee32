// A native app on the reference RP's checks. APP says how it behaves.
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { withFlaws } from '../../../../dist/examples/reference-rp/flaws/all.js'
import { assemble, connect } from '../../../../dist/examples/reference-rp/parts.js'

const { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: clientId, APP = '{}', HOME } = process.env
const { port = 0, flaws, request, opens, onFailure = 'exit 1', staysUp, remembers } = JSON.parse(APP)
if (remembers && existsSync(`${HOME}/session`)) process.exit(0)

if (JSON.parse(APP).triesBasic) {
  const usual = globalThis.fetch
  const authorization = `Basic ${btoa(`${clientId}:`)}`
  globalThis.fetch = async (url, init) => {
    if (init?.method === 'POST') await usual(url, { ...init, headers: { ...init.headers, authorization } })
    return usual(url, init)
  }
}

const server = createServer().listen(port, '127.0.0.1')
await once(server, 'listening')
const parts = withFlaws(assemble({ issuer, clientId, request, port: server.address().port }), flaws)
await connect(parts)
const { url, pending } = await parts.requests.begin()
if (opens) execFile(process.env.BROWSER, [url])
else console.log(`Open \x1b[4m${url}\x1b[0m`)

server.on('request', async (incoming, outgoing) => {
  const params = Object.fromEntries(new URL(incoming.url, 'http://127.0.0.1').searchParams)
  try {
    const { claims } = await parts.rp.finish(params, pending)
    if (remembers) writeFileSync(`${HOME}/session`, '')
    console.log(`Hello, ${claims.name}`)
    outgoing.writeHead(302, { location: 'https://vendor.invalid/done' }).end(() => staysUp || process.exit(0))
  } catch (error) {
    console.error(`Login failed: ${error.message}`)
    if (onFailure === 'wait') outgoing.writeHead(400).end()
    else process.exit(onFailure === 'exit 0' ? 0 : 1)
  }
})
