import { startReferenceRp } from './app.ts'

const { OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET, RP_SETTINGS = '{}' } = process.env
const settings = {
  port: 3000,
  issuer: OIDC_ISSUER,
  clientId: OIDC_CLIENT_ID,
  clientSecret: OIDC_CLIENT_SECRET,
  ...JSON.parse(RP_SETTINGS),
}

try {
  await startReferenceRp(settings, { log: console.log })
} catch (error) {
  const { message, cause } = error as Error
  console.error(`cannot start: ${message}${cause instanceof Error ? ` (${cause.message})` : ''}`)
  process.exit(1)
}
