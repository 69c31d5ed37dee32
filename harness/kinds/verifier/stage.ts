import { messageOf } from '../../../base/setup-error.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { OpEvent } from '../../../mock-op/state/events.ts'
import type { VerifierFacts, VerifierStage } from '../../../suites/kit/verifier/stage.ts'
import type { Hop } from '../../drivers/driver.ts'
import type { Job } from '../../engine/testbed.ts'
import { keepTrace } from '../../files/output.ts'
import type { Witness } from '../../site/staged-testbed.ts'
import type { VerifierSite } from './site.ts'
import { Visit } from './visit.ts'

/** One attempt's requests. */
export class PresentationStage implements VerifierStage, Witness {
  readonly fault: Fault
  readonly facts: VerifierFacts
  readonly #site: VerifierSite
  readonly #label: string
  readonly #out?: string
  readonly #visits: Visit[] = []

  constructor(site: VerifierSite, facts: VerifierFacts, { attempt, label }: Job, out?: string) {
    this.#out = out
    this.#site = site
    this.#label = label
    this.fault = attempt.fault
    this.facts = facts
  }

  open(fault: Fault, options?: { posts?: boolean }): Promise<Visit> {
    return this.#visit(fault).begin(options)
  }

  async openUnderOwnMetadata(): Promise<Visit> {
    const visit = this.#visit(this.fault)
    this.#site.issuer.metadataOf = visit.login
    await this.#emptyCache().catch((error) => {
      throw new Error(`The verifier did not start again. It may be refusing the metadata. ${messageOf(error)}`)
    })
    return visit.begin()
  }

  events(): OpEvent[] {
    return this.#shown?.login.log.since() ?? []
  }

  hops(): Hop[] {
    return this.#shown?.hops ?? []
  }

  async capture(): ReturnType<NonNullable<Witness['capture']>> {
    const screenshot = await this.#shown?.screenshot()
    const zip = await this.#shown?.trace()
    const name = `${this.#site.target.name}-${this.#label}`
    return {
      screenshot,
      trace: zip && this.#out ? await keepTrace(this.#out, name, zip).catch(() => undefined) : undefined,
    }
  }

  async close(): Promise<void> {
    const { issuer } = this.#site
    await Promise.all(this.#visits.map((visit) => visit.close()))
    if (!this.#visits.some(({ login }) => login === issuer.metadataOf)) return
    issuer.metadataOf = undefined
    // The control that follows tells if it stays down.
    await this.#emptyCache().catch(() => {})
  }

  get #shown(): Visit | undefined {
    return this.#visits.findLast(({ login }) => login.fault === this.fault)
  }

  #visit(fault: Fault): Visit {
    const visit = new Visit(this.#site, this.#site.op.openLogin(`${this.#label}/${this.#visits.length}`, fault))
    this.#visits.push(visit)
    return visit
  }

  async #emptyCache(): Promise<void> {
    if (this.facts.readsMetadata !== 'every-time') await this.#site.rp.start()
  }
}
