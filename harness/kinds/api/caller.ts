import { X509Certificate } from 'node:crypto'
import { SetupError } from '../../../base/setup-error.ts'
import { type HttpResponse, sendRequest } from '../../../mock-op/http/http-request.ts'
import { certificateThumbprint } from '../../../mock-op/messages/client.ts'
import type { ApiPolicy } from '../../../mock-op/messages/messages.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import type { TlsIdentity } from '../../../mock-op/tokens/certificates.ts'
import { shortened, squeezed } from '../../../reports/plain-text.ts'
import { accepted, type Outcome, rejected, unknown } from '../../../suites/kit/outcome.ts'
import { cookieValue } from '../../drivers/driver.ts'
import type { Site } from '../../site/site.ts'
import { outwaitThrottling } from '../../site/throttling.ts'

export interface Api extends ApiPolicy {
  allowedText?: string
}

type Certificates = Partial<Record<'own' | 'other', TlsIdentity>>

const BARE_CALLS = 5

const describe = ({ status, headers, body }: HttpResponse): string =>
  [`The API answered ${status}`, headers['www-authenticate'], squeezed(body)]
    .flatMap((part) => (part ? shortened(part, 160) : []))
    .join(': ')

/** Calls an API, and tells an allowed call from a refused one. */
export class Caller {
  asksForDpopNonce = false
  readonly #site: Site
  readonly #api: Api
  readonly #certificates: Certificates
  #statusWithoutToken?: number

  constructor(site: Site, api: Api, certificates: Certificates) {
    this.#site = site
    this.#api = api
    this.#certificates = certificates
  }

  /** Throws when the API lets in a call with no token. */
  async learnRefusal(): Promise<void> {
    const statuses = new Set<number>()
    for (let calls = 0; calls < BARE_CALLS; calls++) statuses.add(await this.#callWithoutToken())
    // A status that came by chance would turn every such failure into a refusal.
    if (statuses.size === 1 && !statuses.has(429)) [this.#statusWithoutToken] = statuses
  }

  /** With the login's token. Throws when there is no answer. */
  async call(login: Login): Promise<Outcome> {
    const { op } = this.#site
    const { own } = this.#certificates
    const { event, presentation, headers } = await op.prepareApiCall(
      login,
      own && certificateThumbprint(new X509Certificate(own.cert)),
    )
    const certificate = presentation.certificate && this.#certificates[presentation.certificate]
    const call = async (): Promise<HttpResponse> => {
      const first = await this.#send(await headers(), certificate)
      const nonce = first.headers['dpop-nonce']?.toString()
      const asksForNonce = nonce && first.headers['www-authenticate']?.includes('use_dpop_nonce')
      if (asksForNonce) this.asksForDpopNonce = true
      return asksForNonce ? this.#send(await headers(nonce), certificate) : first
    }
    const response = await outwaitThrottling(this.#site, call, ({ status }) => status === 429)
    Object.assign(event, { status: response.status, completed: true })
    return this.#read(response)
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
    return status >= 200 && status < 300 && body.includes(this.#api.allowedText ?? '')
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
