import { Auth0Client } from './sdk.js'
import settings from './settings.js'

const [output, button] = document.querySelectorAll('output, button')
const auth0 = new Auth0Client({
  domain: new URL(settings.issuer).origin,
  clientId: settings.clientId,
  authorizationParams: { redirect_uri: `${location.origin}/callback` },
})

try {
  if (location.pathname === '/callback') {
    await auth0.handleRedirectCallback()
    history.replaceState(null, '', '/')
  }
  const user = await auth0.getUser()
  output.textContent = user ? `Signed in as ${user.name}` : 'Nobody is here.'
  button.hidden = Boolean(user)
  button.onclick = () => auth0.loginWithRedirect()
} catch (error) {
  output.textContent = `That login failed: ${error.message}`
}
