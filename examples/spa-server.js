// Serves a single-page example: its index.html, its scripts, and the OP and client that it is to use.
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'

const { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: clientId } = process.env

/** `files` maps paths to files in the working folder. Any other path gets index.html. */
export function serveApp(port, files) {
  const page = readFileSync('index.html')
  const bodies = new Map(
    Object.entries({ '/app.js': 'app.js', ...files }).map(([path, file]) => [path, readFileSync(file)]),
  )
  bodies.set('/settings.js', `export default ${JSON.stringify({ issuer, clientId })}`)
  createServer((request, response) => {
    const path = request.url.replace(/\?.*/, '')
    response.setHeader('content-type', `${path.endsWith('.js') ? 'text/javascript' : 'text/html'}; charset=utf-8`)
    response.end(bodies.get(path) ?? page)
  }).listen(port, '127.0.0.1')
}
