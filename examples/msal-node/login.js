import { PublicClientApplication } from '@azure/msal-node'

const { host } = new URL(process.env.OIDC_ISSUER)
const app = new PublicClientApplication({
  auth: { clientId: process.env.OIDC_CLIENT_ID, authority: `https://${host}/contoso`, knownAuthorities: [host] },
})

try {
  const { account } = await app.acquireTokenInteractive({
    scopes: ['email'],
    openBrowser: async (url) => console.log(`Open ${url} to sign in.`),
  })
  if (!account) throw new Error('there is no account')
  console.log(`Signed in as ${account.name}`)
} catch (error) {
  console.error(`That login failed: ${error.message}`)
  process.exitCode = 1
}
