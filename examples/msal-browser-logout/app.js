import settings from './settings.js'

const { host } = new URL(settings.issuer)
const isLogoutFrame = location.pathname === '/front-channel-logout'
const app = await msal.createStandardPublicClientApplication({
  auth: {
    clientId: settings.clientId,
    authority: `https://${host}/contoso`,
    knownAuthorities: [host],
    redirectUri: `${location.origin}/callback`,
    // The OP has ended its session already, so the frame need not go back there.
    onRedirectNavigate: () => !isLogoutFrame,
  },
  system: { allowRedirectInIframe: isLogoutFrame },
})

try {
  if (isLogoutFrame) await app.logoutRedirect()
  else if (location.pathname === '/login') await app.loginRedirect({ scopes: ['email'] })
  else {
    await app.handleRedirectPromise({ navigateToLoginRequestUrl: false })
    const [account] = app.getAllAccounts()
    document.body.textContent = account ? `Signed in as ${account.name}` : 'Not signed in'
  }
} catch (error) {
  document.body.textContent = `Failed: ${error.errorCode}`
}
