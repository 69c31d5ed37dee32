import { setGlobalConfig } from '@openid4vc/oauth2'
import { openWallet } from './wallet.js'

let follow

export default {
  name: 'openid4vci',
  kind: 'wallet',
  issuer: 'http://localhost:9440',
  async start({ clientId }) {
    setGlobalConfig({ allowInsecureUrls: true })
    follow = await openWallet(clientId)
    return () => {}
  },
  receive: (offer, { txCode }) => follow(offer, txCode),
}
