// The reference RP with one habit, named by HABIT.
import { startReferenceRp } from '../../../examples/reference-rp/start.ts'
import type { Routes } from '../../../examples/reference-rp/web/pages.ts'

const CHECKS = 'alg alg-none aud aud-trust azp crit exp iat iat-window iss nbf nonce signature sub typ'.split(' ')

const { OIDC_ISSUER = '', OIDC_CLIENT_ID = '', OIDC_CLIENT_SECRET, HABIT } = process.env

const withTimer = ({ '/me': me }: Routes): Routes => ({
  async '/me'(ctx) {
    await me?.(ctx)
    ctx.body += '<script>setTimeout(() => {}, 1000)</script>'
  },
})

await startReferenceRp(
  {
    port: 3202,
    issuer: OIDC_ISSUER,
    clientId: OIDC_CLIENT_ID,
    clientSecret: OIDC_CLIENT_SECRET,
    flaws: HABIT === 'strict' ? [] : CHECKS.map((check) => `${check}-unchecked`),
  },
  { routes: HABIT === 'idle-timer' ? withTimer : undefined },
)
