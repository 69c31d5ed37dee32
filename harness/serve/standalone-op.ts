import type { Middleware } from 'koa'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import { sendRequest } from '../../mock-op/http/http-request.ts'
import { noticePage } from '../../mock-op/http/pages.ts'
import type { Params } from '../../mock-op/messages/messages.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import { onHost, opUrl, ROUTES } from '../../mock-op/provider/urls.ts'
import { BINDING_COOKIE, type Login } from '../../mock-op/state/login.ts'
import type { Persona } from '../../mock-op/state/personas.ts'
import { StateFolder } from '../../mock-op/state/state-folder.ts'
import type { ProviderTarget } from '../config/target.ts'
import { httpDriver, type Transport } from '../drivers/http.ts'
import { startOp } from '../site/start-op.ts'
import { ChosenLogins, type LoginChoice } from './chosen-logins.ts'
import { CASE_FIELD, loginPage, PERSONA_FIELD } from './login-page.ts'

export interface ProviderLogin {
  id: string
  persona: Persona
  /** A browser that opens this has the login from then on. */
  bindUrl: string
  /** Follows an authorization URL with no browser, and returns the request that the redirect URI would get. */
  authorize(url: string | URL): Promise<Request>
  /** Whether the OP has sent what the case changes. A refusal proves nothing until it has. */
  delivered(): boolean
}

export interface Provider {
  issuer: string
  /** The CA certificate of an https issuer. */
  caFile?: string
  /** With `next`, the next browser to arrive gets the login without opening its `bindUrl`. */
  login(choice?: LoginChoice & { next?: boolean }): ProviderLogin
  stop(): Promise<void>
}

const PERSONAS = 5
const TIMEOUT_MS = 10_000

/** The mock OP with no harness around it. */
export class StandaloneOp implements Provider {
  readonly issuer: string
  readonly caFile?: string
  readonly logins: ChosenLogins
  readonly #op: MockOp
  readonly #target: ProviderTarget
  readonly #queue: string[] = []
  /** Logins that a program set up. A person is asked anew each time. */
  readonly #programmed = new WeakSet<Login>()

  private constructor(op: MockOp, target: ProviderTarget, caFile?: string) {
    this.#op = op
    this.#target = target
    this.issuer = op.issuer
    this.caFile = caFile
    this.logins = new ChosenLogins(op, target)
  }

  static async start(
    target: ProviderTarget,
    options: { stateDir: string; seed?: number; api?(op: () => StandaloneOp): Middleware },
  ): Promise<StandaloneOp> {
    const { op, files } = await startOp(target, {
      state: new StateFolder(options.stateDir),
      seed: options.seed ?? 1,
      browserHost: target.browserHost,
      greet: (...arrival) => standalone.#greet(...arrival),
      before: options.api?.(() => standalone),
    })
    const standalone: StandaloneOp = new StandaloneOp(op, target, files.caFile)
    return standalone
  }

  login({ next, ...choice }: LoginChoice & { next?: boolean } = {}): ProviderLogin {
    const login = this.logins.open(choice)
    const { id, persona } = login
    this.#programmed.add(login)
    if (next) this.#queue.push(id)
    return {
      id,
      persona,
      bindUrl: opUrl(onHost(this.issuer, this.#target.browserHost), `${ROUTES.bind}?login=${id}`),
      authorize: (url) => this.#authorize(login, String(url)),
      delivered: () => this.logins.delivered(id),
    }
  }

  stop(): Promise<void> {
    return this.#op.stop()
  }

  #greet(params: Params, url: string, bound?: Login): Login | string {
    const picked = params[PERSONA_FIELD]
    if (picked !== undefined) {
      try {
        return this.logins.open({ case: params[CASE_FIELD] || undefined }, `person/${picked}`)
      } catch (error) {
        return noticePage(messageOf(error))
      }
    }
    for (let id = this.#queue.shift(); id !== undefined; id = this.#queue.shift()) {
      const queued = this.logins.get(id)
      if (queued) return queued
    }
    if (bound && this.#programmed.has(bound)) return bound
    const personas = Array.from({ length: this.#target.policy.user ? 1 : PERSONAS }, (_, index) =>
      this.#op.persona(`person/${index}`),
    )
    return loginPage({ url, params }, personas, this.logins.cases)
  }

  async #authorize(login: Login, url: string): Promise<Request> {
    const { issuer, browserRoute: route } = this.#target
    let callback: Request | undefined
    const untilCallback: Transport = async (request) => {
      if (new URL(request.url).origin === new URL(issuer).origin) return sendRequest(request)
      callback = new Request(request.url, request)
      return { status: 200, headers: {}, body: '' }
    }
    const tab = await httpDriver(
      { issuer, route, timeoutMs: TIMEOUT_MS, settleMs: 0, onCookie() {} },
      untilCallback,
    ).newTab()
    await tab.setCookie(issuer, BINDING_COOKIE, login.id)
    login.resumeAdmitting()
    // No browser is in play, so this goes by the issuer's own host.
    const isBrowsers = URL.parse(url)?.host === this.#target.browserHost
    await tab.open(isBrowsers ? onHost(url, new URL(issuer).host) : url)
    if (callback) return callback
    throw new SetupError(
      `The mock OP did not send the browser back: ${(await tab.view()).text.replace(/\s+/g, ' ').trim()}`,
    )
  }
}
