import settings from './settings.js'

const manager = new oidc.UserManager({
  authority: settings.issuer,
  client_id: settings.clientId,
  redirect_uri: `${location.origin}/callback`,
  scope: 'openid profile email',
})

const actions = {
  '/login': () => manager.signinRedirect(),
  '/callback': () => manager.signinCallback(),
  '/refresh': () => manager.signinSilent(),
}

try {
  const action = actions[location.pathname]
  await action?.()
  if (location.pathname !== '/login') {
    if (action) history.replaceState(null, '', '/')
    const user = await manager.getUser()
    document.body.textContent = user ? `Signed in as ${user.profile.name}` : 'Not signed in'
  }
} catch (error) {
  document.body.textContent = `Login failed: ${error.message}`
}
