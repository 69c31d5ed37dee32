import { randomBytes } from 'node:crypto'
import { idTokenAlg } from '../../../../mock-op/messages/client.ts'
import type { Fault } from '../../../../mock-op/messages/messages.ts'
import type { KeyPair } from '../../../../mock-op/tokens/keys.ts'
import { signedByPair } from '../../../../mock-op/tokens/signers.ts'
import { header, idToken } from '../../defects/edits.ts'
import { byUnknownKey, forgedSignature } from '../../defects/forgeries.ts'
import { accepted, flawed, type Observation, rejected, unknown } from '../../outcome.ts'
import { bySession, type Scenario, type Session, type Stage } from '../stage.ts'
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

/** Leaves the RP with keys that it has just fetched, whatever ran before. Returns the earliest time of that fetch. */
async function warmCache(stage: Stage): Promise<number> {
  const began = Date.now()
  if (!(await stage.restart())) throw new Error('The RP did not start again.')
  await (await validLogin(stage)).leave()
  return began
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

const signedBy = (pair: KeyPair): Fault => ({
  idToken: (draft) => signedByPair(draft, pair, 'a key published just now'),
})

/** A later try may also have worked only because an earlier one failed. So the OP rotates again, after a quiet spell. */
async function takesNextKeyAtOnce(stage: Stage, published: KeyPair, coolDownMs: number): Promise<Observation> {
  const [pair] = await Promise.all([stage.op.keys.fresh(published.alg), stage.wait(coolDownMs + 1000)])
  stage.share({ jwks: (keys) => [pair.jwk, published.jwk, ...keys] })
  const { session } = await afterLogin(stage, signedBy(pair))
  const seconds = Math.ceil(coolDownMs / 1000)
  return session.signedIn
    ? accepted(`The RP took a new key at once, after a cool-down of at most ${seconds} s.`)
    : rejected(`The RP takes a new key only after a login has failed on it, even after ${seconds} s of quiet.`)
}

interface Rotation {
  pair: KeyPair
  warmedAt: number
}

/** Logs in under a key that is new in the JWKS, until the RP has fetched that. An observation says that it has not. */
async function untilRefetched(
  stage: Stage,
  { pair, warmedAt }: Rotation,
): Promise<{ tries: number; session: Session } | Observation> {
  const fetchesBefore = jwksFetches(stage)
  for (let tries = 0; ; tries++) {
    const { visitor, session } = await afterLogin(stage, signedBy(pair))
    if (session.signedIn || jwksFetches(stage) > fetchesBefore) return { tries, session }
    if (tries > 0 && !stage.slow) {
      return {
        skip: `The RP did not fetch the JWKS again at once. Pass --slow to wait up to ${COOL_DOWN_S} s for its cool-down.`,
      }
    }
    if (Date.now() - warmedAt >= COOL_DOWN_S * 1000)
      return rejected(`The RP did not fetch the JWKS again in ${COOL_DOWN_S} s.`)
    await visitor.leave()
    await stage.wait(Math.min(tries, RETRY_EVERY_S) * 1000)
  }
}

async function beginRotation(stage: Stage): Promise<Rotation> {
  const [pair, warmedAt] = await Promise.all([stage.op.keys.fresh(idTokenAlg(stage.rp.client)), warmCache(stage)])
  return { pair, warmedAt }
}

export const survivesSuddenRotation: Scenario = async (stage) => {
  const rotation = await beginRotation(stage)
  // An RP that stayed up may or may not be in a cool-down. After an unknown kid it is, in every run.
  if (!stage.rp.restartable) await afterLogin(stage, unknownKid)
  // The old keys stay in the set, so a cache that holds it serves every later login too.
  stage.share({ jwks: (keys) => [rotation.pair.jwk, ...keys] })
  const ending = await untilRefetched(stage, rotation)
  if (!('session' in ending)) return ending
  const { tries, session } = ending
  const sinceWarmMs = Date.now() - rotation.warmedAt
  if (session.signedIn && (await takesAnyKey(stage))) return CHECKS_NO_SIGNATURE
  return session.signedIn && tries > 0 ? takesNextKeyAtOnce(stage, rotation.pair, sinceWarmMs) : bySession(session)
}

export const forgetsWithdrawnKey: Scenario = async (stage) => {
  const rotation = await beginRotation(stage)
  const underNewKey = async (): Promise<boolean> => (await afterLogin(stage, signedBy(rotation.pair))).session.signedIn
  stage.share({ jwks: ([_withdrawn, ...keys]) => [rotation.pair.jwk, ...keys] })
  const ending = await untilRefetched(stage, rotation)
  if ('skip' in ending) return ending
  if (!('session' in ending && (ending.session.signedIn || (await underNewKey()))))
    return { skip: "Applies when the RP follows a rotation of the OP's keys." }
  const { session } = await afterLogin(stage, stage.fault)
  if (session.signedIn) return (await takesAnyKey(stage)) ? CHECKS_NO_SIGNATURE : bySession(session)
  return (await underNewKey())
    ? { ...bySession(session), controlled: true }
    : unknown('A token under the new key no longer worked afterwards.')
}

/** An RP may read the JWKS for another message, and leave the ID token to TLS. */
export const ifSignatureIsChecked =
  (scenario: Scenario): Scenario =>
  async (stage) => {
    const outcome = await scenario(stage)
    const isAccepted = 'observed' in outcome && outcome.observed === 'accepted'
    return isAccepted && (await takesAnyKey(stage)) ? CHECKS_NO_SIGNATURE : outcome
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
