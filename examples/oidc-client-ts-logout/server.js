import { serveApp } from '../spa-server.js'

serveApp(3142, { '/sdk.js': 'node_modules/oidc-client-ts/dist/browser/oidc-client-ts.min.js' })
