import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { Persona } from '../../../mock-op/state/personas.ts'
import { logsIn } from '../../../suites/kit/rp/scenarios/login.ts'
import type { Session, Stage, Visitor } from '../../../suites/kit/rp/stage.ts'
import type { Attempt } from '../../../suites/kit/rule-kind.ts'
import type { Tab } from '../../drivers/driver.ts'
import type { Job } from '../../engine/testbed.ts'
import { RpStage, type StageOptions } from '../../site/rp-stage.ts'
import type { LateSessions } from './session/late-sessions.ts'
import type { SessionCheck } from './session/session-check.ts'
import type { WebSite } from './site.ts'
import { WebVisitor } from './visitor.ts'

export class WebStage extends RpStage implements Stage {
  readonly visitors: WebVisitor[] = []
  readonly #site: WebSite
  readonly #check: SessionCheck
  readonly #hasDefect: boolean
  readonly #asksOnlyForSession: boolean
  readonly #attempt: Attempt
  readonly #lateSessions: LateSessions

  constructor(site: WebSite, job: Job, options: StageOptions & { check: SessionCheck; lateSessions: LateSessions }) {
    super(site, job, options)
    const { expected, scenario } = job.entry.testCase
    this.#site = site
    this.#check = options.check
    this.#hasDefect = expected === 'rejected'
    this.#asksOnlyForSession = this.#hasDefect && scenario === logsIn
    this.#attempt = job.attempt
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
    const visitor = await WebVisitor.arrive(this.#site, await this.openLogin(fault, persona), newTab)
    visitor.check = this.#check
    visitor.meetsDefect = this.#hasDefect && fault === this.fault
    visitor.company = this.logins
    if (this.#asksOnlyForSession) visitor.believeSessionAtOnce()
    this.visitors.push(visitor)
    return visitor
  }

  async lateSession(): Promise<Session | undefined> {
    const visitor = this.visitors.at(-1)
    return visitor && this.#lateSessions.ofLastTry(this.#attempt, visitor)
  }
}
