import { setTimeout as sleep } from 'node:timers/promises'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { MockOp } from '../../../mock-op/mock-op.ts'
import { clock, type OpEvent } from '../../../mock-op/state/events.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import type { Persona } from '../../../mock-op/state/personas.ts'
import { logsIn } from '../../../suites/kit/rp/scenarios/login.ts'
import type { RpFacts, Session, Stage, Visitor } from '../../../suites/kit/rp/stage.ts'
import type { Attempt } from '../../../suites/kit/rule-kind.ts'
import type { Tab } from '../../drivers/driver.ts'
import type { Job } from '../../engine/testbed.ts'
import type { RpSetting } from '../../site/rp-setting.ts'
import type { Calibration } from './calibration.ts'
import type { LateSessions } from './session/late-sessions.ts'
import type { WebSite } from './site.ts'
import { WebVisitor } from './visitor.ts'

interface StageOptions {
  slow: boolean
  setting: RpSetting
  lateSessions: LateSessions
}

export class WebStage implements Stage {
  readonly began = clock()
  /** Before `began`, where the RP read the case's documents at an earlier case's start. */
  documentsSince = this.began
  readonly rp: RpFacts
  readonly op: MockOp
  readonly fault: Fault
  readonly slow: boolean
  readonly visitors: WebVisitor[] = []
  readonly #site: WebSite
  readonly #calibration: Calibration
  readonly #label: string
  readonly #hasDefect: boolean
  readonly #asksOnlyForSession: boolean
  readonly #setting: RpSetting
  readonly #attempt: Attempt
  readonly #lateSessions: LateSessions
  readonly #logins: Login[] = []
  /** The case has put the RP in a setting of its own, which its visitors are to meet. */
  #hasOwnSetting = false

  constructor(site: WebSite, calibration: Calibration, { entry, attempt, label }: Job, options: StageOptions) {
    this.#site = site
    this.#calibration = calibration
    this.#label = label
    this.#hasDefect = entry.testCase.expected === 'rejected'
    this.#asksOnlyForSession = this.#hasDefect && entry.testCase.scenario === logsIn
    this.rp = calibration.facts
    this.op = site.op
    this.fault = attempt.fault
    this.slow = options.slow
    this.#setting = options.setting
    this.#attempt = attempt
    this.#lateSessions = options.lateSessions
  }

  visitor(fault: Fault = {}, persona?: Persona): Promise<WebVisitor> {
    return this.#arrive(fault, persona)
  }

  async copyCookies(original: Visitor): Promise<() => Promise<WebVisitor>> {
    const reopen = await this.visitors.find((visitor) => visitor === original)?.tab.keepCookies()
    return () => this.#arrive({}, undefined, reopen)
  }

  async #arrive(fault: Fault, persona?: Persona, newTab?: () => Promise<Tab>): Promise<WebVisitor> {
    if (!this.#hasOwnSetting) await this.#setting.restore()
    const login = this.op.openLogin(`${this.#label}/${this.#logins.length}`, fault, persona)
    this.#logins.push(login)
    const visitor = await WebVisitor.arrive(this.#site, login, newTab)
    visitor.check = this.#calibration.check
    visitor.meetsDefect = this.#hasDefect && fault === this.fault
    visitor.company = this.#logins
    if (this.#asksOnlyForSession) visitor.believeSessionAtOnce()
    this.visitors.push(visitor)
    return visitor
  }

  async lateSession(): Promise<Session | undefined> {
    const visitor = this.visitors.at(-1)
    return visitor && this.#lateSessions.ofLastTry(this.#attempt, visitor)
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

  /** Takes the case's documents off the OP. */
  close(): void {
    if (this.#hasOwnSetting) this.op.shareFault({})
  }

  wait(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.#site.signal })
  }
}
