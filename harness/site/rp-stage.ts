import { setTimeout as sleep } from 'node:timers/promises'
import type { Fault } from '../../mock-op/messages/messages.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import { clock, type OpEvent } from '../../mock-op/state/events.ts'
import type { Login } from '../../mock-op/state/login.ts'
import type { Persona } from '../../mock-op/state/personas.ts'
import { type Observation, unknown } from '../../suites/kit/outcome.ts'
import type { RpFacts } from '../../suites/kit/rp/stage.ts'
import type { Job } from '../engine/testbed.ts'
import type { RpSetting } from './rp-setting.ts'
import type { Site } from './site.ts'

export interface StageOptions {
  facts: RpFacts
  slow: boolean
  setting: RpSetting
}

/** All of a stage but its visitors: one try's logins at the OP, and the documents and restarts that it asks for. */
export class RpStage {
  readonly began = clock()
  /** Before `began`, where the RP read the case's documents at an earlier case's start. */
  documentsSince = this.began
  readonly rp: RpFacts
  readonly op: MockOp
  readonly fault: Fault
  readonly slow: boolean
  protected readonly logins: Login[] = []
  readonly #site: Site
  readonly #label: string
  readonly #setting: RpSetting
  /** The case has put the RP in a setting of its own, which its visitors are to meet. */
  #hasOwnSetting = false

  constructor(site: Site, { attempt, label }: Job, { facts, slow, setting }: StageOptions) {
    this.#site = site
    this.#label = label
    this.#setting = setting
    this.rp = facts
    this.op = site.op
    this.fault = attempt.fault
    this.slow = slow
  }

  protected async openLogin(fault: Fault, persona?: Persona): Promise<Login> {
    if (!this.#hasOwnSetting) await this.#setting.restore()
    const login = this.op.openLogin(`${this.#label}/${this.logins.length}`, fault, persona)
    this.logins.push(login)
    return login
  }

  sharedEvents(): OpEvent[] {
    return this.op.sharedLog.since(this.documentsSince)
  }

  share(fault: Fault): void {
    this.#hasOwnSetting = true
    this.#setting.markChanged()
    this.op.shareFault(fault)
  }

  restart({ issuer }: { issuer?: string } = {}): Promise<boolean> {
    this.#hasOwnSetting = true
    return this.#setting.restart(issuer)
  }

  async startUnder(fault: Fault): Promise<boolean> {
    this.#hasOwnSetting = true
    const startedAt = await this.#setting.startUnder(fault)
    this.documentsSince = Math.min(this.began, startedAt ?? this.began)
    return startedAt !== undefined
  }

  async overTls<T>(
    { needsLocalCa }: { needsLocalCa: boolean },
    use: (start: object) => Promise<T>,
  ): Promise<T | undefined> {
    const { tlsTrial } = this.op
    if (this.rp.tls === 'none' || (this.rp.tls === 'own' && needsLocalCa)) {
      this.#hasOwnSetting = true
      if (!(await this.#setting.moveToTls())) return undefined
      return use(this.#site.rp.credentials ?? {}).finally(() => tlsTrial.mend())
    }
    await this.#setting.restore()
    tlsTrial.begin()
    return use({}).finally(() => tlsTrial.end())
  }

  /** Takes the case's documents off the OP. Returns what the try showed, which is nothing if the OP itself failed. */
  close(played: Observation): Observation {
    const events = this.logins.flatMap(({ log }) => log.since())
    const { error } = events.find((event) => event.error?.startsWith('server_error')) ?? {}
    const observation = error ? unknown(`The mock OP could not send what the case asks for (${error}).`) : played
    if (this.#hasOwnSetting) this.op.shareFault({})
    this.#setting.noteEnd(observation)
    return observation
  }

  wait(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.#site.signal })
  }
}
