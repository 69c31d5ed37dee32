import { reasonOf } from './refusal.ts'
import { startReferenceRp } from './start.ts'

const { OIDC_ISSUER, OIDC_SECOND_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET, RP_SETTINGS = '{}' } = process.env
const settings = {
  port: 3000,
  issuer: OIDC_ISSUER,
  secondIssuer: OIDC_SECOND_ISSUER,
  clientId: OIDC_CLIENT_ID,
  clientSecret: OIDC_CLIENT_SECRET,
  ...JSON.parse(RP_SETTINGS),
}

try {
  await startReferenceRp(settings, { log: console.log })
} catch (error) {
  const cause = error instanceof Error && error.cause ? ` (${reasonOf(error.cause)})` : ''
  console.error(`cannot start: ${reasonOf(error)}${cause}`)
  process.exit(1)
}
