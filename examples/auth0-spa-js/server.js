import { serveApp } from '../spa-server.js'

serveApp(3121, { '/sdk.js': 'node_modules/@auth0/auth0-spa-js/dist/auth0-spa-js.production.esm.js' })
