import Keycloak from './keycloak.js'
import settings from './settings.js'

const [output, button] = document.querySelectorAll('output, button')
const keycloak = new Keycloak({ url: new URL(settings.issuer).origin, realm: 'shop', clientId: settings.clientId })

try {
  const isSignedIn = await keycloak.init()
  output.textContent = isSignedIn ? `Signed in as ${keycloak.idTokenParsed?.name}` : 'Nobody is here.'
  button.hidden = isSignedIn
  button.onclick = () => keycloak.login({ scope: 'profile email' })
} catch (error) {
  output.textContent = `That login failed: ${error.message ?? error.error}`
}
