import { serveApp } from '../spa-server.js'

serveApp(3120, {
  '/keycloak.js': 'node_modules/keycloak-js/lib/keycloak.js',
  '/deprecations.js': 'node_modules/keycloak-js/lib/deprecations.js',
})
