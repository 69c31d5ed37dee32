import { reasonOf } from './refusal.ts'
import {
  startReferenceApi,
  startReferenceCiba,
  startReferenceRp,
  startReferenceVerifier,
  startReferenceWallet,
} from './start.ts'

const { env } = process
const settings = {
  port: 3000,
  issuer: env.OIDC_ISSUER,
  secondIssuer: env.OIDC_SECOND_ISSUER,
  clientId: env.OIDC_CLIENT_ID,
  clientSecret: env.OIDC_CLIENT_SECRET,
  resource: env.OIDC_RESOURCE,
  caFile: env.OIDC_CA_FILE,
  certFile: env.OIDC_CERT_FILE,
  keyFile: env.OIDC_KEY_FILE,
  trustAnchor: env.OIDC_TRUST_ANCHOR,
  trustAnchorJwksFile: env.OIDC_TRUST_ANCHOR_JWKS_FILE,
  trustAnchorFile: env.OIDC_TRUST_ANCHOR_FILE,
  ...JSON.parse(env.RP_SETTINGS ?? '{}'),
}

function starter() {
  if (settings.isVerifier) return startReferenceVerifier
  if (settings.isWallet) return startReferenceWallet
  if (settings.isCiba) return startReferenceCiba
  return settings.audience ? startReferenceApi : startReferenceRp
}

try {
  await starter()(settings, { log: console.log })
} catch (error) {
  const cause = error instanceof Error && error.cause ? ` (${reasonOf(error.cause)})` : ''
  console.error(`cannot start: ${reasonOf(error)}${cause}`)
  process.exit(1)
}
