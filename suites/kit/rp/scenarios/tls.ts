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
  const answer = [...eventsAt(visitor, 'authorization'), ...eventsAt(visitor, 'backchannel')].at(-1)
  const [redemption] = eventsAt(visitor, 'token')
  return stage.sharedEvents().filter(({ at }) => answer && redemption && at > answer.at && at < redemption.at).length
}

/** What a valid login does over good certificates. */
interface Usual {
  tokenPaths: string[]
  requestsBefore: number
}

/** By the RP's start, for as long as each try ends with a valid login that works. The next then needs none of its own. */
const stillUsual = new WeakMap<object, Usual>()

async function learnUsual(stage: Stage): Promise<Usual | undefined> {
  const first = await loginOverGoodCertificate(stage)
  const urls = first ? eventsAt(first, 'token').map(({ url }) => new URL(url)) : []
  if (!urls.some(({ protocol }) => protocol === 'https:')) return undefined
  // The first login filled the RP's caches, so the second makes the requests that the next will.
  const second = (await afterLogin(stage)).visitor
  return { tokenPaths: urls.map(({ pathname }) => pathname), requestsBefore: requestsBeforeRedemption(stage, second) }
}

async function meetsBadCertificate(stage: Stage, defect: CertificateDefect, start: object): Promise<Observation> {
  const { op } = stage
  const [identity, usual] = await Promise.all([op.badCertificate(defect), stillUsual.get(start) ?? learnUsual(stage)])
  stillUsual.delete(start)
  if (!usual) return NOT_ON_HTTPS
  const { tokenPaths, requestsBefore } = usual
  let bad: BadConnections | undefined
  const spoil = <Message>(message: Message): Message => {
    bad ??= op.tlsTrial.spoil(identity, requestsBefore)
    return message
  }
  const visitor = await stage.visitor({
    settings: { failsOnBackChannel: true },
    authorizationResponse: spoil,
    acknowledgement: spoil,
  })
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
  stillUsual.set(start, usual)
  return { ...rejected('The RP broke off the connection, and sent no token request.'), controlled: true }
}

/** Judged by what arrives over the connection, and not by the session: the harm is done once the code is sent. */
export const keepsTheCodeFrom =
  (defect: CertificateDefect): Scenario =>
  async (stage) =>
    (await stage.overTls({ needsLocalCa: defect !== 'untrusted-ca' }, (start) =>
      meetsBadCertificate(stage, defect, start),
    )) ?? NOT_ON_HTTPS
