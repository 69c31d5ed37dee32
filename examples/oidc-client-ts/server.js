import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'

const { OIDC_ISSUER, OIDC_CLIENT_ID } = process.env
const read = (path) => readFileSync(new URL(path, import.meta.url))

const page = read('index.html')
const scripts = new Map([
  ['/sdk.js', read('node_modules/oidc-client-ts/dist/browser/oidc-client-ts.min.js')],
  ['/app.js', read('app.js')],
  ['/settings.js', `export default ${JSON.stringify({ authority: OIDC_ISSUER, client_id: OIDC_CLIENT_ID })}`],
])

createServer((request, response) => {
  const script = scripts.get(request.url)
  response.setHeader('content-type', `${script ? 'text/javascript' : 'text/html'}; charset=utf-8`)
  response.end(script ?? page)
}).listen(3103, '127.0.0.1')
