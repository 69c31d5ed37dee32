import { serveApp } from '../spa-server.js'

serveApp(3122, {
  '/sdk.js': 'node_modules/@azure/msal-browser/lib/msal-browser.min.js',
  '/bridge.js': 'node_modules/@azure/msal-browser/lib/redirect-bridge/msal-redirect-bridge.min.js',
  '/redirect': 'redirect.html',
})
