import { setMaxListeners } from 'node:events'
import { openAuthority } from '../../../mock-op/credentials/authority.ts'
import { MockIssuer } from '../../../mock-op/issuer/mock-issuer.ts'
import type { MockOp } from '../../../mock-op/mock-op.ts'
import type { OpEvent } from '../../../mock-op/state/events.ts'
import type { StateFolder } from '../../../mock-op/state/state-folder.ts'
import { walletRules } from '../../../suites/kit/wallet/rules.ts'
import type { Testbed } from '../../engine/testbed.ts'
import type { Anchor } from '../../process/hand-over.ts'
import { exportAnchor } from '../../site/credential-anchor.ts'
import type { Site } from '../../site/site.ts'
import { stagedTestbed } from '../../site/staged-testbed.ts'
import type { Parties } from '../../verdicts/evidence.ts'
import type { TestbedSettings } from '../kind.ts'
import { type Calibration, calibrate, describeGrants } from './calibration.ts'
import type { WalletConfig } from './keys.ts'
import type { WalletSite } from './site.ts'
import { IssuanceStage } from './stage.ts'

export const prepareAnchor = async (op: MockOp, state: StateFolder): Promise<Anchor> =>
  exportAnchor(await openAuthority(state, op.issuer), state)

async function hostIssuer({ op, state }: Site, isHaip: boolean): Promise<MockIssuer> {
  const [authority, encryptionKey] = await Promise.all([
    openAuthority(state, op.issuer),
    op.keys.get('ES256', 'encryption'),
  ])
  const issuer = new MockIssuer(new URL(op.issuer).origin, { authority, encryptionKey, isHaip })
  op.host(issuer.middleware)
  return issuer
}

function partiesOf({ method, endpoint }: OpEvent): Parties {
  if (method === 'OPEN') return { from: 'issuer', to: 'wallet' }
  return { from: endpoint === 'authorization' ? 'browser' : 'wallet', to: 'issuer' }
}

const notesOn = ({ facts, failures, worksInBackground, quietMs }: Calibration): string[] => [
  `The wallet takes offers with ${describeGrants(facts.grants)}.`,
  ...failures.map((failure) => failure.replaceAll('\n', ' ')),
  ...(worksInBackground
    ? [
        `It stores a credential after it has answered, so it got ${(quietMs / 1000).toFixed(1)} s after its last request.`,
      ]
    : []),
]

export async function calibrateWallet(
  opened: Site,
  wallet: WalletConfig,
  { profile }: TestbedSettings,
): Promise<Testbed> {
  const site: WalletSite = {
    ...opened,
    wallet,
    missing: new Map(),
    issuer: await hostIssuer(opened, profile === 'haip'),
  }
  // Each open issuance waits on it.
  setMaxListeners(0, site.signal)
  const calibration = await calibrate(site)
  async function validTry(): Promise<string | undefined> {
    const stage = new IssuanceStage(site, calibration)
    return stage.problemOfValid().finally(() => stage.close())
  }
  const worksInPairs = async (): Promise<boolean> =>
    (await Promise.allSettled([validTry(), validTry()])).every((it) => it.status === 'fulfilled' && !it.value)
  const testbed = stagedTestbed(site, {
    rules: walletRules,
    facts: calibration.facts,
    notes: notesOn(calibration),
    usualWorkers: 6,
    takesParallelLogins: async () => (await worksInPairs()) || worksInPairs(),
    stageFor: ({ attempt, entry }) =>
      new IssuanceStage(site, calibration, attempt.fault, entry.testCase.expected === 'rejected'),
    validTry,
    alwaysShown: [],
    partiesOf,
    ofHops: { from: 'browser', to: 'wallet' },
    planChanges: calibration.repeatsKey ? ['Send another key in each proof of a batch.'] : [],
  })
  return {
    ...testbed,
    whyOneAtATime: calibration.showsSeveral ? undefined : 'The wallet shows only its latest credential',
  }
}
