import { execFileSync } from 'node:child_process'
import { connect } from 'node:net'
import { pipeline } from 'node:stream'
import { createServer } from 'node:tls'
import { serveApp } from '../spa-server.js'

const [PLAIN_PORT, TLS_PORT] = [3143, 3144]

serveApp(PLAIN_PORT, { '/sdk.js': 'node_modules/@azure/msal-browser/lib/msal-browser.min.js' })

// The SDK insists on an https OP, and the scheme is part of a site. So an app on the OP's site needs https too.
const selfSigned = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=localhost'
const pem = execFileSync('openssl', selfSigned.split(' '), { stdio: 'pipe' })
createServer({ key: pem, cert: pem }, (socket) => {
  pipeline(socket, connect(PLAIN_PORT, '127.0.0.1'), socket, () => {})
}).listen(TLS_PORT, '127.0.0.1')
