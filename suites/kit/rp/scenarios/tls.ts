import type { BadConnections } from '../../../../mock-op/http/tls-trial.ts'
import type { CertificateDefect } from '../../../../mock-op/tokens/certificates.ts'
import { accepted, type Observation, rejected, unknown } from '../../outcome.ts'
import { eventsAt, type Scenario, type Stage, type Visitor } from '../stage.ts'
import { afterLogin } from './login.ts'

const NOT_ON_HTTPS = {
  skip: 'Applies when the RP takes its issuer from OIDC_ISSUER, and with https trusts the CA in OIDC_CA_FILE.',
}

/** The first may go down a connection that the OP has just closed. */
async function loginOverGoodCertificate(stage: Stage): Promise<Visitor | undefined> {
  for (let tries = 0; tries < 3; tries++) {
    const outcome = await afterLogin(stage).catch(() => undefined)
    if (outcome?.session.signedIn) return outcome.visitor
  }
  return undefined
}

/** An RP may fetch discovery at each callback with a client that checks, and then redeem the code with one that does not. */
function requestsBeforeRedemption(stage: Stage, visitor: Visitor): number {
  const [answer, redemption] = [eventsAt(visitor, 'authorization').at(-1), eventsAt(visitor, 'token').at(0)]
  return stage.sharedEvents().filter(({ at }) => answer && redemption && at > answer.at && at < redemption.at).length
}

async function meetsBadCertificate(stage: Stage, defect: CertificateDefect): Promise<Observation> {
  const { op } = stage
  const [identity, first] = await Promise.all([op.badCertificate(defect), loginOverGoodCertificate(stage)])
  if (!first || !eventsAt(first, 'token').some(({ url }) => url.startsWith('https:'))) return NOT_ON_HTTPS
  // The first login filled the RP's caches, so the second makes the requests that the next will.
  const second = (await afterLogin(stage)).visitor
  let bad: BadConnections | undefined
  const visitor = await stage.visitor({
    settings: { failsOnBackChannel: true },
    authorizationResponse(response) {
      bad ??= op.tlsTrial.spoil(identity, requestsBeforeRedemption(stage, second))
      return response
    },
  })
  const tokenPaths = eventsAt(first, 'token').map(({ url }) => new URL(url).pathname)
  const sentCode = (): boolean => bad?.paths.some((path) => tokenPaths.includes(path.replace(/\?.*/, ''))) ?? false
  await visitor.signIn().catch((error) => {
    if (!sentCode()) throw error
  })
  op.tlsTrial.mend()
  if (sentCode()) return accepted('The RP sent its token request, with the code, over that connection.')
  // The browser takes any certificate, so only a connection that brought no request can be the RP's refusal.
  if (!bad || bad.count <= bad.paths.length || eventsAt(visitor, 'token').length > 0)
    return unknown("The RP's token request did not meet the bad certificate.")
  const { signedIn, summary } = (await afterLogin(stage)).session
  if (!signedIn) return unknown(`A valid login failed afterwards. ${summary}`)
  return { ...rejected('The RP broke off the connection, and sent no token request.'), controlled: true }
}

/** Judged by what arrives over the connection, and not by the session: the harm is done once the code is sent. */
export const keepsTheCodeFrom =
  (defect: CertificateDefect): Scenario =>
  async (stage) =>
    (await stage.overTls({ needsLocalCa: defect !== 'untrusted-ca' }, () => meetsBadCertificate(stage, defect))) ??
    NOT_ON_HTTPS
