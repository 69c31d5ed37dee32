import { messageOf, SetupError } from '../../../base/setup-error.ts'
import { clock } from '../../../mock-op/state/events.ts'
import { apiRules } from '../../../suites/kit/api/rules.ts'
import { unknown } from '../../../suites/kit/outcome.ts'
import { isExclusive } from '../../../suites/kit/rule.ts'
import type { Fit } from '../../../suites/kit/rule-kind.ts'
import type { Job, Testbed, Trial } from '../../engine/testbed.ts'
import { connectionProblem, lastAtOp, logTail } from '../../site/connection-problems.ts'
import { persistently } from '../../site/persistence.ts'
import { recover } from '../../site/recovery.ts'
import { RpSetting } from '../../site/rp-setting.ts'
import type { Site } from '../../site/site.ts'
import { clientIdentity } from '../../site/tls.ts'
import { wasDelivered } from '../../verdicts/delivery.ts'
import { exchangeOf, LOG_LINES, messagesOf } from '../../verdicts/evidence.ts'
import { type Api, Caller } from './caller.ts'
import { CallStage, type Props } from './stage.ts'

/** Returns what went wrong, or nothing. */
async function validCall(props: Props, label: string): Promise<string | undefined> {
  const { observed, detail } = await new CallStage(props, label, {})
    .call({})
    .catch((error) => unknown(messageOf(error)))
  return observed === 'accepted' ? undefined : detail
}

/** The proofs are those of a login, with a call in the login's place. */
class ApiTestbed implements Testbed {
  readonly fit: Fit
  readonly notes = []
  readonly #site: Site
  readonly #props: Props
  #controls = 0

  constructor(site: Site, props: Props, fit: Fit) {
    this.#site = site
    this.#props = props
    this.fit = fit
  }

  async attempt({ entry, attempt: { fault }, label }: Job): Promise<Trial> {
    const { op, rp } = this.#site
    const { testCase } = entry
    const began = clock()
    const stage = new CallStage(this.#props, label, fault)
    let troubled = false
    const observation = await apiRules.play(entry, stage).catch((error) => {
      troubled = true
      return unknown(messageOf(error))
    })
    stage.close()
    this.#props.setting.noteEnd(observation)
    const since = Math.min(began, stage.startedAt ?? began)
    const events = [...(isExclusive(testCase) ? op.sharedLog.since(since) : []), ...(stage.faulted?.log.since() ?? [])]
    const outcome = {
      isDefect: testCase.expected === 'rejected',
      asExpected: 'skip' in observation || observation.observed === testCase.expected,
    }
    return {
      observation,
      troubled,
      ms: Math.max(1, Math.round(clock() - began)),
      delivered: wasDelivered(fault, outcome, { events, reachedRpAfter: () => true }),
      evidence: {
        messages: messagesOf(events),
        exchange: exchangeOf(events, [], since),
        log: rp.log.since(began, LOG_LINES),
      },
    }
  }

  control(): Promise<string | undefined> {
    return validCall(this.#props, `control/${this.#controls++}`)
  }

  crash(): string | undefined {
    return this.#site.rp.crash
  }

  isRestartable(): boolean {
    return this.#site.rp.restartable
  }

  recover(): Promise<boolean> {
    this.#props.setting.markUsual()
    return recover(this.#site, () => this.control())
  }
}

/** Proves that a valid token is let in, and that a call with none is not. */
export async function calibrateApi(site: Site, api: Api): Promise<Testbed> {
  const { op, rp, state, caFile } = site
  const { client } = op
  const certificates = api.binding === 'certificate' && {
    own: await clientIdentity(state, client.client_id),
    other: await clientIdentity(state, `not ${client.client_id}`),
  }
  const caller = new Caller(site, api, certificates || {})
  const props = { op, caller, setting: new RpSetting(site) }
  await persistently(site, async () => {
    const problem = await validCall(props, 'calibration')
    if (problem === undefined) return
    const rpLog = rp.log.tail()
    const connection = { issuer: op.issuer, sharedEvents: op.sharedLog.since(), rpLog, caFile }
    const unknownCause =
      `the mock OP saw nothing wrong.\nThe token was from ${op.issuer}, of the type ${api.typ}, for ${api.audience}, with ${api.scope ? `the scope ${api.scope}` : 'no scope'}. ` +
      `"typ: JWT", "audience", "scope" and "binding" change that.\n${lastAtOp(connection)}`
    throw new SetupError(
      `A call with a valid token failed: ${connectionProblem(connection) ?? unknownCause}\nSeen: ${problem}${logTail(rpLog)}`,
    )
  })
  const readsDiscovery = op.sharedLog.since().some(({ endpoint }) => endpoint === 'discovery')
  await caller.learnRefusal()
  const fit = apiRules.fit({
    client,
    api,
    restartable: rp.restartable,
    asksForDpopNonce: caller.asksForDpopNonce,
    fetches: { discovery: readsDiscovery ? 'once' : 'never', jwks: 'once' },
  })
  return new ApiTestbed(site, props, fit)
}
