import { X509Certificate } from 'node:crypto'
import { messageOf, SetupError } from '../../../base/setup-error.ts'
import { type HttpResponse, sendRequest } from '../../../mock-op/http/http-request.ts'
import { certificateThumbprint } from '../../../mock-op/messages/client.ts'
import type { ApiPolicy, Fault } from '../../../mock-op/messages/messages.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import type { TlsIdentity } from '../../../mock-op/tokens/certificates.ts'
import { shortened } from '../../../reports/plain-text.ts'
import { assumedFacts } from '../../../suites/kit/assumed-facts.ts'
import { isExclusive } from '../../../suites/kit/attempts.ts'
import { betweenValid } from '../../../suites/kit/scenarios/login.ts'
import { accepted, type Outcome, type RpFacts, rejected, unknown } from '../../../suites/kit/stage.ts'
import { cookieValue } from '../../drivers/driver.ts'
import type { Job, Testbed, Trial } from '../../engine/testbed.ts'
import { persistently } from '../../site/persistence.ts'
import { recover } from '../../site/recovery.ts'
import { RpSetting } from '../../site/rp-setting.ts'
import type { Site } from '../../site/site.ts'
import { outwaitThrottling } from '../../site/throttling.ts'
import { clientIdentity } from '../../site/tls.ts'
import { wasDelivered } from '../../verdicts/delivery.ts'
import { exchangeOf, LOG_LINES, messagesOf } from '../../verdicts/evidence.ts'
import { connectionProblem, logTail } from '../web/diagnosis.ts'
import { squeezed } from '../web/session/session-check.ts'

type Certificates = Partial<Record<'own' | 'other', TlsIdentity>>

interface Call {
  observation: Outcome
  troubled: boolean
  login?: Login
}

const BARE_CALLS = 5

const notStarted = (cause: unknown): Call => ({
  observation: unknown(`The API did not start again. ${messageOf(cause)}`),
  troubled: true,
})

const describe = ({ status, headers, body }: HttpResponse): string =>
  [`The API answered ${status}`, headers['www-authenticate'], squeezed(body)]
    .filter(Boolean)
    .map((part) => shortened(part as string, 160))
    .join(': ')

/** Calls an API with tokens from the mock OP. The proofs are those of a login, with a call in the login's place. */
export class ApiTestbed implements Testbed {
  readonly #site: Site
  readonly #api: ApiPolicy
  readonly #certificates: Certificates
  readonly #setting: RpSetting
  #statusWithoutToken?: number
  #asksForDpopNonce = false
  #readsDiscovery = false
  #controls = 0

  private constructor(site: Site, certificates: Certificates) {
    this.#site = site
    this.#api = site.target.policy.api as ApiPolicy
    this.#certificates = certificates
    this.#setting = new RpSetting(site)
  }

  get facts(): RpFacts {
    const { op, target, rp } = this.#site
    return {
      ...assumedFacts(op.client, target.policy),
      kind: 'api',
      restartable: rp.restartable,
      asksForDpopNonce: this.#asksForDpopNonce,
      fetches: { discovery: this.#readsDiscovery ? 'once' : 'never', jwks: 'once' },
    }
  }

  /** Proves that a valid token is let in, and that a call with none is not. */
  static async calibrate(site: Site): Promise<ApiTestbed> {
    const { op, rp, target, state, caFile } = site
    const { client_id } = op.client
    const certificates = target.binding === 'certificate' && {
      own: await clientIdentity(state, client_id),
      other: await clientIdentity(state, `not ${client_id}`),
    }
    const testbed = new ApiTestbed(site, certificates || {})
    await persistently(site, async () => {
      const problem = await testbed.control()
      if (problem === undefined) return
      const rpLog = rp.log.tail()
      const cause = connectionProblem({ issuer: op.issuer, sharedEvents: op.sharedLog.since(), rpLog, caFile })
      const hint = `check that the API trusts ${op.issuer}, and "audience", "scope" and "binding". If it takes only tokens of the type JWT, set "typ: JWT".`
      throw new SetupError(`A call with a valid token failed: ${cause ?? hint}\nSeen: ${problem}${logTail(rpLog)}`)
    })
    testbed.#readsDiscovery = op.sharedLog.since().some(({ endpoint }) => endpoint === 'discovery')
    const statuses = new Set<number>()
    for (let calls = 0; calls < BARE_CALLS; calls++) statuses.add(await testbed.#callWithoutToken())
    // A status that came by chance would turn every such failure into a refusal.
    if (statuses.size === 1 && !statuses.has(429)) [testbed.#statusWithoutToken] = statuses
    return testbed
  }

  async #callWithoutToken(): Promise<number> {
    const bare = await this.#send({}, this.#certificates.own)
    if (this.#isAllowed(bare)) {
      throw new SetupError(
        `The API lets in a call with no token.\nSeen: ${describe(bare)}\nSet "url" to a protected one, or "allowedText" to what only an allowed call gets.`,
      )
    }
    return bare.status
  }

  async attempt({ entry, attempt: { fault }, label }: Job): Promise<Trial> {
    const began = clock()
    const alone = isExclusive(entry.testCase)
    const { observation, troubled, login } = await (alone
      ? this.#callAfterRestart(label, fault)
      : this.#usualCall(label, fault))
    const events = [...(alone ? this.#site.op.sharedLog.since(began) : []), ...(login?.log.since() ?? [])]
    const outcome = {
      isDefect: entry.testCase.expected === 'rejected',
      asExpected: observation.observed === entry.testCase.expected,
    }
    return {
      ...{ observation, troubled, ms: Math.max(1, Math.round(clock() - began)) },
      delivered: wasDelivered(fault, outcome, { events, reachedRpAfter: () => true }),
      evidence: {
        messages: messagesOf(events),
        exchange: exchangeOf(events, [], began),
        log: this.#site.rp.log.since(began, LOG_LINES),
      },
    }
  }

  async control(): Promise<string | undefined> {
    const { observation } = await this.#usualCall(`control/${this.#controls++}`, {})
    return observation.observed === 'accepted' ? undefined : observation.detail
  }

  crash(): string | undefined {
    return this.#site.rp.crash
  }

  recover(): Promise<boolean> {
    this.#setting.markUsual()
    return recover(this.#site, () => this.control())
  }

  #usualCall(label: string, fault: Fault): Promise<Call> {
    return this.#setting.restore().then(() => this.#call(label, fault), notStarted)
  }

  /** For a defect that comes with a changed discovery document. */
  async #callAfterRestart(label: string, fault: Fault): Promise<Call> {
    const { op } = this.#site
    op.shareFault(fault)
    try {
      if (!(await this.#setting.restart())) return notStarted('It may be refusing the discovery document.')
      let login: Login | undefined
      let calls = 0
      const observation = await betweenValid(async (isFaulty) => {
        const call = await this.#call(`${label}/${calls++}`, isFaulty ? fault : {})
        if (isFaulty) login = call.login
        return call.observation
      })
      return { observation, login, troubled: false }
    } catch (error) {
      return notStarted(error)
    } finally {
      op.shareFault({})
    }
  }

  async #call(label: string, fault: Fault): Promise<Call> {
    const { op } = this.#site
    const { own } = this.#certificates
    const login = op.openLogin(label, fault)
    try {
      const { event, presentation, headers } = await op.prepareApiCall(
        login,
        own && certificateThumbprint(new X509Certificate(own.cert)),
      )
      const certificate = presentation.certificate && this.#certificates[presentation.certificate]
      const call = async (): Promise<HttpResponse> => {
        const first = await this.#send(await headers(), certificate)
        const nonce = first.headers['dpop-nonce']?.toString()
        const asksForNonce = nonce && first.headers['www-authenticate']?.includes('use_dpop_nonce')
        if (asksForNonce) this.#asksForDpopNonce = true
        return asksForNonce ? this.#send(await headers(nonce), certificate) : first
      }
      const response = await outwaitThrottling(this.#site, call, ({ status }) => status === 429)
      Object.assign(event, { status: response.status, completed: true })
      return { observation: this.#read(response), troubled: false, login }
    } catch (error) {
      return { observation: unknown(`The call to the API failed: ${messageOf(error)}.`), troubled: true, login }
    } finally {
      op.closeLogin(login)
    }
  }

  async #send(headers: Record<string, string>, clientCertificate?: TlsIdentity): Promise<HttpResponse> {
    const { target, secrets } = this.#site
    const { url, method } = this.#api
    const response = await sendRequest({
      url,
      method,
      headers: { accept: 'application/json, */*', ...headers },
      clientCertificate,
      timeoutMs: target.timeoutsMs.page,
    })
    for (const header of response.headers['set-cookie'] ?? []) secrets.addCookie(cookieValue(header))
    return response
  }

  #isAllowed({ status, body }: HttpResponse): boolean {
    return status >= 200 && status < 300 && body.includes(this.#site.target.allowedText ?? '')
  }

  /** A 500 or a 404 may come from the handler, behind a check that let the token through. */
  #read(response: HttpResponse): Outcome {
    const { status } = response
    if (this.#isAllowed(response)) return accepted(describe(response))
    const isRefusal = [400, 401, 403].includes(status) || status === this.#statusWithoutToken
    return isRefusal
      ? rejected(describe(response))
      : unknown(`${describe(response)}. That is neither how it answers a valid token nor how it answers none.`)
  }
}
