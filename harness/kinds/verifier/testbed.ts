import { setMaxListeners } from 'node:events'
import type { OpEvent } from '../../../mock-op/state/events.ts'
import { modeOf } from '../../../mock-op/wallet/request.ts'
import { complete, verifierRules } from '../../../suites/kit/verifier/rules.ts'
import type { Source, VerifierFacts } from '../../../suites/kit/verifier/stage.ts'
import { verifierChanges } from '../../../suites/oidf/verifier-conditions.ts'
import type { Testbed } from '../../engine/testbed.ts'
import type { Site } from '../../site/site.ts'
import { stagedTestbed } from '../../site/staged-testbed.ts'
import type { Parties } from '../../verdicts/evidence.ts'
import type { TestbedSettings } from '../kind.ts'
import { calibrate } from './calibration.ts'
import type { VerifierApp } from './keys.ts'
import { type VerifierSite, verifierSite } from './site.ts'
import { PresentationStage } from './stage.ts'
import { withVisit } from './visit.ts'

const SOURCES: Record<Source, string> = {
  link: 'a link',
  redirect: 'a redirect',
  qr: 'a QR code',
  answer: 'the answer of its API',
  'digital-credentials': 'the Digital Credentials API',
  library: 'the function in the config',
}

/** Most of a try is waiting where the outcome shows late, or where only silence tells a refusal. */
const WAITING_WORKERS = 8
const NO_LAG_MS = 100

export function describeVerifier({ source, request }: Pick<VerifierFacts, 'source' | 'request'>): string {
  const { object, choices, asksForIdToken } = request
  const form = object ? `${object.header.alg === 'none' ? 'unsigned' : 'signed'}, by ${object.by}` : 'unsigned'
  const asked = [
    ...choices.map(({ type, format }) => `${type} (${format})`),
    ...(asksForIdToken ? ['a self-issued ID token'] : []),
  ]
  return `The request comes by ${SOURCES[source]}, ${form}. It asks for ${asked.join(' and ')}, by ${modeOf(request)}.`
}

const partiesOf = ({ endpoint }: OpEvent): Parties =>
  endpoint === 'request-uri' || endpoint === 'presentation'
    ? { from: 'wallet', to: 'rp' }
    : { from: 'rp', to: 'issuer' }

function validTry(site: VerifierSite, label: string): Promise<string | undefined> {
  return withVisit(site, site.op.openLogin(label), async (visit) => {
    const { observed, detail } = await complete(await visit.begin())
    return observed === 'accepted' ? undefined : detail
  })
}

/** Two requests are open at once. Each must get its own outcome, and not the other's. */
function keepsRequestsApart(site: VerifierSite): Promise<boolean> {
  return withVisit(site, site.op.openLogin('parallel/waiting'), async (waiting) => {
    await waiting.begin()
    if ((await validTry(site, 'parallel/other')) !== undefined) return false
    if ((await waiting.outcome({ mayStayOpen: true })).observed !== 'rejected') return false
    return (await complete(waiting)).observed === 'accepted'
  }).catch(() => false)
}

export async function calibrateVerifier(
  opened: Site,
  app: VerifierApp,
  { profile, out }: TestbedSettings,
): Promise<Testbed> {
  const site = verifierSite(opened, app)
  // Each open request waits on it.
  setMaxListeners(0, site.signal)
  const { facts, refusalStatus } = await calibrate(site, profile === 'haip')
  const { habits, lagMs } = site.learned
  const isMostlyWaiting =
    lagMs > NO_LAG_MS || ('outcome' in app && (!app.outcome.refused || (refusalStatus ?? 0) >= 400))
  return stagedTestbed(site, {
    rules: verifierRules,
    facts,
    notes: [
      describeVerifier(facts),
      ...(habits.omitsChain ? ['It takes no x5c, so SD-JWTs name their key by a kid alone.'] : []),
      ...(habits.hasBareSubject ? ['It takes a bare thumbprint for a subject, and no URN.'] : []),
    ],
    usualWorkers: isMostlyWaiting ? WAITING_WORKERS : undefined,
    takesParallelLogins: async () => (await keepsRequestsApart(site)) || keepsRequestsApart(site),
    stageFor: (job) => new PresentationStage(site, facts, job, out),
    validTry: (label) => validTry(site, label),
    alwaysShown: ['sdJwt', 'mdoc', 'selfIssuedToken'],
    partiesOf,
    ofHops: { from: facts.hasPages ? 'browser' : 'client', to: 'rp' },
    planChanges: verifierChanges(facts, refusalStatus),
  })
}
