import type { Login } from '../../../../mock-op/state/login.ts'
import type { Session } from '../../../../suites/kit/rp/stage.ts'
import type { Attempt } from '../../../../suites/kit/rule-kind.ts'
import type { Tab } from '../../../drivers/driver.ts'
import type { Calibration } from '../calibration.ts'
import type { WebSite } from '../site.ts'
import { WebVisitor } from '../visitor.ts'

/**
 * An RP may write a session in the background for some tokens only, which calibration cannot see. So where a callback
 * answered just as it does a valid login, the next try of the case looks at that browser's session once more.
 */
export class LateSessions {
  readonly #site: WebSite
  readonly #calibration: Calibration
  readonly #kept = new WeakMap<Attempt, { login: Login; reopen(): Promise<Tab> }>()

  constructor(site: WebSite, calibration: Calibration) {
    this.#site = site
    this.#calibration = calibration
  }

  /** For a visitor that has no session. Returns that of the attempt's last try, if it has one by now. */
  async ofLastTry(attempt: Attempt, visitor: WebVisitor): Promise<Session | undefined> {
    const { check, callbackAnswer } = this.#calibration
    const earlier = this.#kept.get(attempt)
    this.#kept.delete(attempt)
    const mayComeLate = check.url && visitor.callbackAnswer === callbackAnswer && (await visitor.cookies()).length > 0
    if (mayComeLate) this.#kept.set(attempt, { login: visitor.login, reopen: await visitor.tab.keepCookies() })
    if (!earlier) return undefined
    const returning = await WebVisitor.arrive(this.#site, this.#site.op.openLogin('returning'), earlier.reopen)
    try {
      returning.check = check
      returning.company = [earlier.login]
      const session = await returning.session()
      const summary = `The session of an earlier try came late. ${session.summary}`
      return session.signedIn ? { ...session, summary } : undefined
    } finally {
      await returning.leave()
    }
  }
}
