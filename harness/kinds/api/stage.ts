import { messageOf } from '../../../base/setup-error.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { MockOp } from '../../../mock-op/mock-op.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import type { ApiStage } from '../../../suites/kit/api/stage.ts'
import type { Outcome } from '../../../suites/kit/outcome.ts'
import type { RpSetting } from '../../site/rp-setting.ts'
import type { Caller } from './caller.ts'

export interface Props {
  op: MockOp
  caller: Caller
  setting: RpSetting
}

function notStarted(cause: unknown): never {
  throw new Error(`The API did not start again. ${messageOf(cause)}`)
}

/** One attempt's calls. A method throws when the API does not start or does not answer. */
export class CallStage implements ApiStage {
  readonly fault: Fault
  /** That of the last call under the case's fault. */
  faulted?: Login
  /** When the API was started under the case's documents, which may have been for an earlier case. */
  startedAt?: number
  readonly #props: Props
  readonly #label: string
  #calls = 0
  #hasOwnSetting = false

  constructor(props: Props, label: string, fault: Fault) {
    this.#props = props
    this.#label = label
    this.fault = fault
  }

  async call(fault: Fault): Promise<Outcome> {
    const { op, caller, setting } = this.#props
    if (!this.#hasOwnSetting) await setting.restore().catch(notStarted)
    const login = op.openLogin(`${this.#label}/${this.#calls++}`, fault)
    if (fault === this.fault) this.faulted = login
    try {
      return await caller.call(login)
    } catch (error) {
      throw new Error(`The call to the API failed: ${messageOf(error)}.`)
    } finally {
      op.closeLogin(login)
    }
  }

  async restartUnder(fault: Fault): Promise<void> {
    this.#hasOwnSetting = true
    this.startedAt = await this.#props.setting.startUnder(fault).catch(notStarted)
    if (this.startedAt === undefined) notStarted('It may be refusing the discovery document.')
  }

  /** Takes the case's documents off the OP. */
  close(): void {
    if (this.#hasOwnSetting) this.#props.op.shareFault({})
  }
}
