import { reasonOf } from './refusal.ts'
import { startReferenceCiba, startReferenceRp } from './start.ts'

const { env } = process
const settings = {
  port: 3000,
  issuer: env.OIDC_ISSUER,
  secondIssuer: env.OIDC_SECOND_ISSUER,
  clientId: env.OIDC_CLIENT_ID,
  clientSecret: env.OIDC_CLIENT_SECRET,
  trustAnchor: env.OIDC_TRUST_ANCHOR,
  trustAnchorJwksFile: env.OIDC_TRUST_ANCHOR_JWKS_FILE,
  ...JSON.parse(env.RP_SETTINGS ?? '{}'),
}

try {
  await (settings.isCiba ? startReferenceCiba : startReferenceRp)(settings, { log: console.log })
} catch (error) {
  const cause = error instanceof Error && error.cause ? ` (${reasonOf(error.cause)})` : ''
  console.error(`cannot start: ${reasonOf(error)}${cause}`)
  process.exit(1)
}
