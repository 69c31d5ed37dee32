import { setTimeout as sleep } from 'node:timers/promises'
import { clock, type OpEvent } from '../../mock-op/events.ts'
import type { Login } from '../../mock-op/login.ts'
import type { Fault } from '../../mock-op/messages.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import type { Persona } from '../../mock-op/personas.ts'
import { SetupError } from '../../mock-op/setup-error.ts'
import type { RpFacts, Stage } from '../../suites/stage.ts'
import { StartTimeout } from '../rp/lifecycle.ts'
import type { Site } from '../site.ts'
import type { Job } from '../testbed.ts'
import type { Calibration } from './calibration.ts'
import { WebVisitor } from './visitor.ts'

const MIN_RESTART_MS = 15_000

interface StageOptions {
  slow: boolean
  /** Restarts the RP if an earlier case may have left something in its caches. */
  clean(): Promise<void>
}

export class WebStage implements Stage {
  readonly began = clock()
  readonly rp: RpFacts
  readonly op: MockOp
  readonly fault: Fault
  readonly slow: boolean
  readonly visitors: WebVisitor[] = []
  /** The RP may have cached something that later cases must not meet. */
  leftItsMark = false
  readonly #site: Site
  readonly #calibration: Calibration
  readonly #label: string
  readonly #options: StageOptions
  readonly #logins: Login[] = []

  constructor(site: Site, calibration: Calibration, { attempt, label }: Job, options: StageOptions) {
    this.#site = site
    this.#calibration = calibration
    this.#label = label
    this.rp = calibration.facts
    this.op = site.op
    this.fault = attempt.fault
    this.slow = options.slow
    this.#options = options
  }

  async visitor(fault: Fault = {}, persona?: Persona): Promise<WebVisitor> {
    if (!this.leftItsMark) await this.#options.clean()
    const login = this.op.openLogin(`${this.#label}/${this.#logins.length}`, fault, persona)
    this.#logins.push(login)
    const visitor = await WebVisitor.arrive(this.#site, login)
    visitor.check = this.#calibration.check
    visitor.company = this.#logins
    this.visitors.push(visitor)
    return visitor
  }

  sharedEvents(): OpEvent[] {
    return this.op.sharedLog.since(this.began)
  }

  share(fault: Fault): void {
    this.leftItsMark = true
    this.op.shareFault(fault)
  }

  async restart({ issuer }: { issuer?: string } = {}): Promise<boolean> {
    const { rp, target } = this.#site
    this.leftItsMark = true
    // An RP that refuses a document may neither come up nor exit. That need not take the whole start timeout.
    const timeoutMs = Math.min(target.timeoutsMs.start, Math.max(MIN_RESTART_MS, 4 * (rp.startMs ?? 0)))
    try {
      await rp.start({ issuer, timeoutMs })
      return true
    } catch (error) {
      // One that keeps asking for the document is refusing it. One that is silent may be slow, or hung.
      const keepsAsking = this.sharedEvents().filter(({ endpoint }) => endpoint === 'discovery').length > 2
      if (error instanceof SetupError && (keepsAsking || !(error instanceof StartTimeout))) return false
      throw error
    }
  }

  wait(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.#site.signal })
  }
}
