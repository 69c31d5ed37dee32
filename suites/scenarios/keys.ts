import { randomBytes } from 'node:crypto'
import { idTokenAlg } from '../../mock-op/client.ts'
import { signedByPair } from '../../mock-op/signers.ts'
import { header, idToken } from '../edits.ts'
import { byUnknownKey, forgedSignature } from '../forgeries.ts'
import { accepted, bySession, flawed, rejected, type Scenario, type Stage, unknown } from '../stage.ts'
import { afterLogin } from './login.ts'
import { validLogin } from './request.ts'

/** Longer than the longest cool-down among the example SDKs, which is a minute. */
const COOL_DOWN_S = 90
const RETRY_EVERY_S = 5
const UNKNOWN_KIDS = 20
const FEW_FETCHES = 5

const jwksFetches = (stage: Stage): number => stage.sharedEvents().filter(({ endpoint }) => endpoint === 'jwks').length

const unknownKid = idToken(
  byUnknownKey,
  header('kid', () => randomBytes(32).toString('base64url')),
)

/** Leaves the RP with keys that it has just fetched, so that the verdict does not depend on what ran before. */
async function warmCache(stage: Stage): Promise<void> {
  if (!(await stage.restart())) throw new Error('The RP did not start again.')
  await (await validLogin(stage)).leave()
}

const CHECKS_NO_SIGNATURE = { skip: 'Applies when the RP fetches the JWKS and verifies ID tokens with it.' }

/** Such an RP follows no rotation. It may still fetch the JWKS, for JARM or for UserInfo. */
async function takesAnyKey(stage: Stage): Promise<boolean> {
  const takesOne = async (): Promise<boolean> => (await afterLogin(stage, idToken(forgedSignature))).session.signedIn
  // The first may be refused by chance.
  return (await takesOne()) || takesOne()
}

export const followsAnnouncedRotation: Scenario = async (stage) => {
  const { session } = await afterLogin(stage, stage.fault)
  return session.signedIn && (await takesAnyKey(stage)) ? CHECKS_NO_SIGNATURE : bySession(session)
}

export const survivesSuddenRotation: Scenario = async (stage) => {
  const [pair] = await Promise.all([stage.op.keys.fresh(idTokenAlg(stage.rp.client)), warmCache(stage)])
  // An RP that stayed up may or may not be in a cool-down. After an unknown kid it is, in every run.
  if (!stage.rp.restartable) await afterLogin(stage, unknownKid)
  const fetchesBefore = jwksFetches(stage)
  // The old keys stay in the set, so a cache that holds it serves every later login too.
  stage.share({ jwks: (keys) => [pair.jwk, ...keys] })
  for (let waited = 0; ; waited += RETRY_EVERY_S) {
    const { visitor, session } = await afterLogin(stage, {
      idToken: (draft) => signedByPair(draft, pair, 'a key published just now'),
    })
    if (session.signedIn && (await takesAnyKey(stage))) return CHECKS_NO_SIGNATURE
    if (session.signedIn && waited > 0)
      return accepted(`The RP took the new key after a cool-down of about ${waited} s.`)
    if (session.signedIn || jwksFetches(stage) > fetchesBefore) return bySession(session)
    if (!stage.slow) {
      return {
        skip: `The RP did not fetch the JWKS again at once. Pass --slow to wait up to ${COOL_DOWN_S} s for its cool-down.`,
      }
    }
    if (waited >= COOL_DOWN_S) return rejected(`The RP did not fetch the JWKS again in ${COOL_DOWN_S} s.`)
    await visitor.leave()
    await stage.wait(RETRY_EVERY_S * 1000)
  }
}

export const boundsRefetches: Scenario = async (stage) => {
  await warmCache(stage)
  if (await takesAnyKey(stage)) return CHECKS_NO_SIGNATURE
  const fetchesBefore = jwksFetches(stage)
  for (let sent = 0, lost = 0; sent < UNKNOWN_KIDS; ) {
    const visitor = await stage.visitor(unknownKid)
    await visitor.signIn()
    if (visitor.login.log.since().some((event) => event.sent.some(({ changed }) => changed))) sent++
    else if (++lost > UNKNOWN_KIDS) return unknown('Most logins never got as far as their ID token.')
    await visitor.leave()
    if (jwksFetches(stage) - fetchesBefore > FEW_FETCHES) {
      return flawed(`${sent} unknown kids caused more than ${FEW_FETCHES} JWKS fetches.`)
    }
  }
  return accepted(`${UNKNOWN_KIDS} unknown kids caused ${jwksFetches(stage) - fetchesBefore} JWKS fetches.`)
}
