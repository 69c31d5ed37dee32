import { messageOf, SetupError } from '../../../base/setup-error.ts'
import { secondIssuer } from '../../../mock-op/provider/urls.ts'
import { persistently } from '../../site/persistence.ts'
import { diagnose } from './diagnosis.ts'
import type { SessionCheck } from './session/session-check.ts'
import type { WebSite } from './site.ts'
import { type WebVisitor, withVisitor } from './visitor.ts'

async function problemOfLogin(visitor: WebVisitor, issuer: string): Promise<string | undefined> {
  await visitor.signInAt(issuer)
  const { signedIn, summary } = await visitor.session()
  return signedIn ? undefined : summary
}

function failure({ op, rp, caFile }: WebSite, { login, tab }: WebVisitor, outcome: string): SetupError {
  const issuer = secondIssuer(op.issuer)
  const diagnosis = diagnose({
    issuer,
    caFile,
    outcome,
    client: op.client,
    pinnedClaims: [],
    events: login.log.since(),
    sharedEvents: op.sharedLog.since().filter(({ url }) => url.startsWith(issuer)),
    hops: tab.hops,
    rpLog: rp.log.tail(),
    startAdvice: '"secondLogin" must start a login at the second provider.',
  })
  return new SetupError(`${diagnosis}\nThat was the login of "secondLogin". The one of "login" works.`)
}

/** Proves that a valid login at the second provider works, and returns its redirect URI. */
export function calibrateSecondProvider(site: WebSite, check: SessionCheck): Promise<string> {
  const issuer = secondIssuer(site.op.issuer)
  return persistently(site, (tries) =>
    withVisitor(site, `calibration/second-provider/${tries}`, async (visitor) => {
      visitor.check = check
      const problem = await problemOfLogin(visitor, issuer).catch(messageOf)
      const calls = visitor.login.log.since().filter(({ turnedAway }) => !turnedAway)
      const stray = calls.find(({ url }) => !url.startsWith(`${issuer}/`))
      if (stray)
        throw new SetupError(
          `A valid login failed at the ${stray.endpoint} request: in the login of "secondLogin", the RP made it to the first provider.\nIts second provider must have the issuer ${issuer}, which a started app gets as OIDC_SECOND_ISSUER.`,
        )
      if (problem) throw failure(site, visitor, problem)
      return visitor.login.request.redirect_uri ?? ''
    }),
  )
}
