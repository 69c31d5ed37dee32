import { messageOf, SetupError } from '../../../base/setup-error.ts'
import type { Issuance } from '../../../mock-op/issuer/issuance.ts'
import type { Grant } from '../../../mock-op/issuer/messages.ts'
import { eventsAt, type WalletFacts } from '../../../suites/kit/wallet/stage.ts'
import { logTail } from '../../site/connection-problems.ts'
import { persistently } from '../../site/persistence.ts'
import { diagnose } from './diagnosis.ts'
import type { WalletSite } from './site.ts'
import { type Reception, Visit } from './visit.ts'

export interface Calibration {
  facts: WalletFacts
  /** An app that has been quiet for so long is done with an offer. */
  quietMs: number
  /** A second credential does not take the place of the first. */
  showsSeveral: boolean
  /** It stores a credential only after it has answered. */
  worksInBackground: boolean
  /** It sent one key in several proofs. */
  repeatsKey: boolean
  /** Why each of the other grants did not work. */
  failures: string[]
}

type Proven = Reception & { issuance: Issuance }

/** For as long as nothing is known of the wallet's pace. */
const FIRST_QUIET_MS = 2000
const BACKGROUND_QUIET_MS = 400

const GRANT_NAMES: Record<Grant, string> = {
  'pre-authorized': 'a pre-authorized code',
  'authorization-code': 'the authorization code grant',
}

export const describeGrants = (grants: Grant[]): string => grants.map((grant) => GRANT_NAMES[grant]).join(' and ')

function validIssuance(site: WalletSite, visit: Visit, grant: Grant, quietMs: number): Promise<Proven> {
  const { settle } = site.target.timeoutsMs
  return persistently(site, async () => {
    const issuance = visit.open(grant)
    const reception = await visit
      .receive(issuance, ({ isError }) => Math.max(settle, isError ? 0 : quietMs))
      .catch((error): Reception => ({ said: messageOf(error), lagMs: 0 }))
    site.signal.throwIfAborted()
    if (!reception.form) throw new SetupError(diagnose(site, issuance, reception.said))
    return { ...reception, issuance }
  })
}

function factsOf({ issuer, op, wallet }: WalletSite, first: Proven, byGrant: Proven[]): WalletFacts {
  const { habits, token } = first.issuance
  return {
    grants: byGrant.map(({ issuance }) => issuance.settings.grant),
    isHaip: issuer.setup.isHaip,
    isHttps: op.issuer.startsWith('https:'),
    takesTxCode: 'receive' in wallet || JSON.stringify(wallet.offer).includes('{tx_code}'),
    keepsCredentials: !('receive' in wallet) || first.form === 'claims',
    acceptsSignedMetadata: Boolean(habits.acceptsSignedMetadata),
    sendsState: byGrant.some(({ issuance }) => issuance.habits.sendsState),
    asksByDetails: Boolean(habits.asksByDetails),
    usesDpop: token?.dpopKey !== undefined,
    batches: (habits.proofs ?? 0) > 1,
    notifies: eventsAt(first.issuance, 'notification').length > 0,
    credentialRequests: eventsAt(first.issuance, 'credential').length,
  }
}

async function learn(site: WalletSite, visit: Visit): Promise<Calibration> {
  const grants: Grant[] = site.issuer.setup.isHaip ? ['authorization-code'] : ['pre-authorized', 'authorization-code']
  const byGrant: Proven[] = []
  const failures: string[] = []
  for (const grant of grants) {
    const quietMs = byGrant[0] ? Math.max(BACKGROUND_QUIET_MS, 4 * byGrant[0].lagMs) : FIRST_QUIET_MS
    try {
      byGrant.push(await validIssuance(site, visit, grant, quietMs))
    } catch (error) {
      if (!(error instanceof SetupError)) throw error
      failures.push(`${error.message}\nThat was with ${GRANT_NAMES[grant]}.`)
    }
  }
  const [first] = byGrant
  const causeIn = (failure: string): string => failure.replace(/\nSeen: .*/s, '')
  const distinct = failures.filter((failure, index) => failures.map(causeIn).indexOf(causeIn(failure)) === index)
  if (!first) throw new SetupError(distinct.join('\n'))
  const second = await validIssuance(site, visit, first.issuance.settings.grant, FIRST_QUIET_MS)
  const lagMs = Math.max(...[...byGrant, second].map((it) => it.lagMs))
  return {
    facts: factsOf(site, first, byGrant),
    quietMs: Math.max(site.target.timeoutsMs.settle, lagMs > 0 ? BACKGROUND_QUIET_MS : 0, 4 * lagMs),
    showsSeveral: visit.stillShows(first.issuance),
    worksInBackground: lagMs > 0,
    repeatsKey: Boolean(first.issuance.habits.repeatsKey),
    failures,
  }
}

/** Proves that the wallet shows what it was validly issued, and learns how it works. */
export async function calibrate(site: WalletSite): Promise<Calibration> {
  const visit = new Visit(site)
  try {
    return await learn(site, visit)
  } catch (error) {
    throw error instanceof SetupError ? new SetupError(error.message + logTail(site.rp.log.tail())) : error
  } finally {
    visit.close()
  }
}
