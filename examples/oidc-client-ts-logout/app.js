import settings from './settings.js'

const output = document.querySelector('output')
const manager = new oidc.UserManager({
  authority: settings.issuer,
  client_id: settings.clientId,
  redirect_uri: `${location.origin}/callback`,
  silent_redirect_uri: `${location.origin}/silent`,
  scope: 'openid profile email',
  // The hidden frame of a prompt=none request must not start a monitor of its own.
  monitorSession: location.pathname !== '/silent',
  // The default of 2 s would only make each case wait longer.
  checkSessionIntervalInSeconds: 0.25,
})

async function showUser() {
  history.replaceState(null, '', '/')
  const user = await manager.getUser()
  output.textContent = user ? `Signed in as ${user.profile.name}` : 'Not signed in'
}

// The SDK decides that the session at the OP is over, and leaves it to the app to drop the user.
manager.events.addUserSignedOut(() => manager.removeUser().then(showUser))

const actions = {
  '/login': () => manager.signinRedirect(),
  '/callback': () => manager.signinRedirectCallback().then(showUser),
  '/silent': () => manager.signinSilentCallback(),
}

try {
  await (actions[location.pathname] ?? showUser)()
} catch (error) {
  output.textContent = `Login failed: ${error.message}`
}
