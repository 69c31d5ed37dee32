import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { Persona } from '../../../mock-op/state/personas.ts'
import type { Stage } from '../../../suites/kit/rp/stage.ts'
import type { Job } from '../../engine/testbed.ts'
import { RpStage, type StageOptions } from '../../site/rp-stage.ts'
import { type CibaSite, Requester } from './requester.ts'

export class CibaStage extends RpStage implements Stage {
  readonly requesters: Requester[] = []
  readonly #site: CibaSite

  constructor(site: CibaSite, job: Job, options: StageOptions) {
    super(site, job, options)
    this.#site = site
  }

  async visitor(fault: Fault = {}, persona?: Persona): Promise<Requester> {
    const requester = new Requester(this.#site, await this.openLogin(fault, persona))
    this.requesters.push(requester)
    return requester
  }

  copyCookies(): never {
    throw new Error('A CIBA client has no browser whose cookies could be copied.')
  }

  /** The app itself says when a request is over. */
  async lateSession(): Promise<undefined> {
    return undefined
  }
}
