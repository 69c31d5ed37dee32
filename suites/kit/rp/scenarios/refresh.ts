import type { Fault } from '../../../../mock-op/messages/messages.ts'
import { all, claim, without } from '../../defects/edits.ts'
import { accepted, rejected, unknown } from '../../outcome.ts'
import { eventsAt, type Scenario, type Stage, type Visitor } from '../stage.ts'
import { ignoresData, MARKED_CLAIMS, markFor, type Outcome, showsMarker } from './marked-data.ts'
import { validLogin } from './request.ts'

export const markedToken = all(...MARKED_CLAIMS.map((name) => claim(name, (context) => markFor(name, context))))

const VALID_REFRESH: Fault = { refreshedIdToken: markedToken }

async function afterRefresh(stage: Stage, fault: Fault): Promise<Outcome> {
  const visitor = await validLogin(stage, fault)
  await visitor.perform('refresh')
  const outcome = { visitor, session: await visitor.session() }
  if (eventsAt(visitor, 'refresh').length > 0) return outcome
  throw new Error('The RP sent no refresh request. Check "refresh" in the config.')
}

/** Each refresh rotates the token, so the next one shows whether the RP kept the response. */
async function usesNewRefreshToken(visitor: Visitor): Promise<boolean | undefined> {
  await visitor.perform('refresh')
  const [first, second] = eventsAt(visitor, 'refresh').map(({ refreshTokens }) => refreshTokens)
  return second && second.used === first?.issued
}

const KEPT = 'The RP used the new refresh token for its next refresh.'

/** An RP that refuses a refresh often keeps the old session, so staying signed in proves nothing. */
export const acceptsRefresh: Scenario = async (stage) => {
  const outcome = await afterRefresh(stage, stage.fault)
  if (!outcome.session.signedIn) return rejected(outcome.session.summary)
  if (showsMarker(outcome)) return accepted(`The RP used the new ID token. ${outcome.session.summary}`)
  if (await usesNewRefreshToken(outcome.visitor)) return accepted(KEPT)
  const hadMarker = stage.fault.refreshedIdToken !== undefined
  // RPs are known to insist on the nonce, and to insist on its absence.
  for (const valid of [VALID_REFRESH, { refreshedIdToken: all(markedToken, without('nonce')) }]) {
    const twin = await afterRefresh(stage, valid)
    if ((hadMarker && showsMarker(twin)) || (await usesNewRefreshToken(twin.visitor))) {
      return rejected('The RP kept its old tokens, though it takes the new ones from another valid refresh.')
    }
  }
  return unknown(
    'Nothing shows that the RP kept a refresh response. Show the name from the newest ID token on the signedIn page.',
  )
}

export const followsRotation: Scenario = async (stage) => {
  const { visitor, session } = await afterRefresh(stage, stage.fault)
  if (!session.signedIn) return rejected(session.summary)
  const followed = await usesNewRefreshToken(visitor)
  if (followed === undefined) return unknown('The RP refreshed only once. "refresh" must make it refresh each time.')
  return followed ? accepted(KEPT) : rejected('The RP sent the old refresh token again.')
}

export const keepsRefreshToken: Scenario = async (stage) => {
  const { visitor, session } = await afterRefresh(stage, stage.fault)
  if (!session.signedIn) return rejected(session.summary)
  await visitor.perform('refresh')
  const [first, second] = eventsAt(visitor, 'refresh').map(({ refreshTokens }) => refreshTokens?.used)
  if (second === first) return accepted('The RP used the same refresh token for its next refresh.')
  return (await usesNewRefreshToken((await afterRefresh(stage, {})).visitor)) === undefined
    ? unknown('The RP refreshed only once. "refresh" must make it refresh each time.')
    : rejected('The RP lost its refresh token, though it refreshes again when it gets a new one.')
}

export const ignoresRefreshedToken = (validTwin = VALID_REFRESH): Scenario =>
  ignoresData('a refreshed ID token', afterRefresh, validTwin)
