import type { Login } from '../../../mock-op/state/login.ts'
import type { Session, Visitor } from '../../../suites/kit/rp/stage.ts'
import type { Hop } from '../../drivers/driver.ts'
import type { Site } from '../../site/site.ts'
import { Caller, type Ending } from './caller.ts'
import type { CibaApp } from './keys.ts'

export interface CibaSite extends Site {
  app: CibaApp
}

/** For a case whose user is slow to approve. Its longest wait is two intervals of 6 s. */
const PENDING_ALLOWANCE_MS = 15_000

function noBrowser(): never {
  throw new Error('This case needs a browser, which a CIBA client has not.')
}

/** A user for whom the app makes a CIBA request. An approved request stands for a session. */
export class Requester implements Visitor {
  readonly login: Login
  readonly urls = []
  readonly #site: CibaSite
  readonly #caller: Caller
  #ending?: Ending

  constructor(site: CibaSite, login: Login) {
    const { pendingPolls = 0, awaitsUser } = login.fault.settings ?? {}
    const isKeptWaiting = awaitsUser || (pendingPolls > 0 && Number.isFinite(pendingPolls))
    this.login = login
    this.#site = site
    this.#caller = new Caller(login.persona, {
      signal: site.signal,
      limitMs: site.target.timeoutsMs.page + (isKeptWaiting ? PENDING_ALLOWANCE_MS : 0),
      hasOpFailed: () =>
        login.fault.settings?.failsOnBackChannel ||
        login.log.since().some(({ sent }) => sent.some(({ name, changed }) => changed && name !== 'idToken')),
    })
  }

  get hops(): Hop[] {
    return this.#caller.hops
  }

  async signIn(): Promise<void> {
    this.#site.signal.throwIfAborted()
    this.#ending = await this.#caller.run(this.#site.app)
  }

  async session(): Promise<Session> {
    if (!this.#ending) throw new Error('The request has not ended.')
    const { isApproved, text, summary } = this.#ending
    return { signedIn: isApproved, text, summary }
  }

  async leave(): Promise<void> {
    this.#site.op.closeLogin(this.login)
  }

  async rest(): Promise<void> {}

  async cookies(): Promise<[]> {
    return []
  }

  signInAt = noBrowser
  perform = noBrowser
  open = noBrowser
  has = noBrowser
  contents = noBrowser
  ageCookies = noBrowser
}

export async function withRequester<T>(
  site: CibaSite,
  login: Login,
  use: (requester: Requester) => Promise<T>,
): Promise<T> {
  const requester = new Requester(site, login)
  try {
    return await use(requester)
  } finally {
    await requester.leave()
  }
}
