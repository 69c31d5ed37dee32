import settings from './settings.js'

const [output, button] = document.querySelectorAll('output, button')
const { host } = new URL(settings.issuer)
const app = await msal.createStandardPublicClientApplication({
  auth: {
    clientId: settings.clientId,
    authority: `https://${host}/contoso`,
    knownAuthorities: [host],
    redirectUri: `${location.origin}/redirect`,
  },
})

function showAccount() {
  const [account] = app.getAllAccounts()
  output.textContent = account ? `Signed in as ${account.name}` : 'Nobody is here.'
  button.hidden = Boolean(account)
}

button.onclick = () =>
  app.loginPopup({ scopes: ['email'] }).then(showAccount, (error) => {
    output.textContent = `That login failed: ${error.errorCode}`
  })
showAccount()
