// What `npm start` runs for the docs: the reference RP or API, with the settings that app.json holds.
import { readFileSync } from 'node:fs'
import { startReferenceApi, startReferenceRp } from '../../../dist/examples/reference-rp/start.js'

const { env } = process
const settings = {
  port: 3000,
  issuer: env.OIDC_ISSUER,
  clientId: env.OIDC_CLIENT_ID,
  clientSecret: env.OIDC_CLIENT_SECRET,
  resource: env.OIDC_RESOURCE,
  ...JSON.parse(readFileSync('app.json', 'utf8')),
}
await (settings.audience ? startReferenceApi : startReferenceRp)(settings)
