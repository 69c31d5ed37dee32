import { X509Certificate } from 'node:crypto'
import type { TlsIdentity } from '../../mock-op/certificates.ts'
import { certificateThumbprint } from '../../mock-op/client.ts'
import { clock } from '../../mock-op/events.ts'
import { type HttpResponse, sendRequest } from '../../mock-op/http-request.ts'
import type { Login } from '../../mock-op/login.ts'
import type { ApiPolicy, Fault } from '../../mock-op/messages.ts'
import { messageOf, SetupError } from '../../mock-op/setup-error.ts'
import { shortened } from '../../reports/plain-text.ts'
import { assumedFacts } from '../../suites/assumed-facts.ts'
import { accepted, type Observation, type RpFacts, rejected, unknown } from '../../suites/stage.ts'
import { wasDelivered } from '../delivery.ts'
import { cookieValue } from '../drivers/driver.ts'
import { exchangeOf, LOG_LINES, messagesOf } from '../evidence.ts'
import { persistently } from '../persistence.ts'
import { recover } from '../recovery.ts'
import type { Site } from '../site.ts'
import type { Job, Testbed, Trial } from '../testbed.ts'
import { outwaitThrottling } from '../throttling.ts'
import { clientIdentity } from '../tls.ts'
import { connectionProblem, logTail } from '../web/diagnosis.ts'
import { squeezed } from '../web/session-check.ts'

type Certificates = Partial<Record<'own' | 'other', TlsIdentity>>

const BARE_CALLS = 5

const describe = ({ status, headers, body }: HttpResponse): string =>
  [`The API answered ${status}`, headers['www-authenticate'], squeezed(body)]
    .filter(Boolean)
    .map((part) => shortened(part as string, 160))
    .join(': ')

/** Calls an API with tokens from the mock OP. The proofs are those of a login, with a call in the login's place. */
export class ApiTestbed implements Testbed {
  readonly facts: RpFacts
  readonly #site: Site
  readonly #api: ApiPolicy
  readonly #certificates: Certificates
  #statusWithoutToken?: number
  #controls = 0

  private constructor(site: Site, certificates: Certificates) {
    const { op, target, rp } = site
    this.#site = site
    this.#api = target.policy.api as ApiPolicy
    this.#certificates = certificates
    this.facts = { ...assumedFacts(op.client, target.policy), kind: 'api', restartable: rp.restartable }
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
    const { observation, troubled, login } = await this.#call(label, fault)
    const events = login.log.since()
    const outcome = { isDefect: entry.testCase.expected === 'rejected', asExpected: true }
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
    const { observation } = await this.#call(`control/${this.#controls++}`, {})
    return 'observed' in observation && observation.observed !== 'accepted' ? observation.detail : undefined
  }

  crash(): string | undefined {
    return this.#site.rp.crash
  }

  recover(): Promise<boolean> {
    return recover(this.#site, () => this.control())
  }

  async #call(label: string, fault: Fault): Promise<{ observation: Observation; troubled: boolean; login: Login }> {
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
  #read(response: HttpResponse): Observation {
    const { status } = response
    if (this.#isAllowed(response)) return accepted(describe(response))
    const isRefusal = [400, 401, 403].includes(status) || status === this.#statusWithoutToken
    return isRefusal
      ? rejected(describe(response))
      : unknown(`${describe(response)}. That is neither how it answers a valid token nor how it answers none.`)
  }
}
